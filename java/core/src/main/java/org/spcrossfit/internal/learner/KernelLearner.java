package org.spcrossfit.internal.learner;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.KernelSmoother;
import org.spcrossfit.internal.nuisance.KernelSystem;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/** Lin and Kang's kernel smoother, in all nuisance variables jointly. */
record KernelLearner(Learner.Kernel settings) implements NuisanceLearner {
  @Override
  public Smoother smoother(SplineStart start, Workers workers) {
    return new KernelSmoother(
        start.likelihood(),
        start.variables(),
        start.subsample(),
        settings,
        start.spline(),
        workers);
  }

  @Override
  public Smoother.Linearised restore(
      Likelihood likelihood,
      double[] theta,
      NuisanceCurve curve,
      Basis basis,
      double[] smoothing,
      Workers workers) {
    return new KernelSystem(likelihood, theta, curve, basis, settings, smoothing, workers);
  }

  @Override
  public String describe(NuisanceFits fits, Reweighting.Result result) {
    return "%s kernel of order %s, bandwidth %s%s, %s effective parameters"
        .formatted(
            settings.kernel(),
            settings.order(),
            Arrays.stream(fits.smoother().bandwidth())
                .mapToObj(h -> Wording.number(h, 3))
                .collect(Collectors.joining(" x ")),
            settings.bandwidth().isEmpty() ? " by cross-validation" : "",
            Wording.number(result.fit().nuisanceFreedom(), 3));
  }
}
