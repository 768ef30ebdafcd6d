package org.spcrossfit.internal.learner;

import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.estimation.Deconfounder;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineSystem;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.support.Workers;

/** What the estimator needs of a learner. The defaults suit any that is linear in a basis. */
public sealed interface NuisanceLearner permits SplineLearner, KernelLearner, CustomLearner {
  /**
   * The nuisance as learned without each fold.
   *
   * @param deconfounder refits the user's own learner to the targets; otherwise null
   */
  record CrossFitted(NuisanceFits fits, Deconfounder deconfounder) {}

  /** The one place where the public description of a learner becomes its code. */
  static NuisanceLearner of(Options options) {
    Learner chosen = options.learner();
    if (chosen instanceof Learner.Kernel kernel) {
      return new KernelLearner(kernel);
    }
    return chosen instanceof Learner.Custom custom
        ? new CustomLearner(custom.regressor())
        : new SplineLearner(((Learner.Spline) chosen).k());
  }

  /**
   * Whether η is a sum of the formula's smooths, rather than one joint function of their variables.
   */
  default boolean additive() {
    return false;
  }

  /** Whether it calls the user's code, which need not be safe for several threads. */
  default boolean runsUserCode() {
    return false;
  }

  /** The terms of the spline fit that it starts from. Remarks are added to {@code notes}. */
  default List<SmoothTerm> startingTerms(
      Design design, Variables variables, RowSubsample subsample, List<String> notes) {
    return new SplineTerms(subsample, 0, notes).of(design.smooths());
  }

  /** Its fit to all events. */
  default Smoother smoother(SplineStart start, Workers workers) {
    return start.spline();
  }

  /** Learns the nuisance again without each fold. {@code whole} is from {@link #smoother}. */
  default CrossFitted crossFit(
      SplineStart start, Smoother whole, Options options, List<String> warnings, Workers workers) {
    return new CrossFitted(
        NuisanceFits.thinned(start.likelihood(), whole, options, warnings, workers), null);
  }

  /** How a saved curve responds to one more event, which gives its band. */
  default Smoother.Linearised restore(
      Likelihood likelihood,
      double[] theta,
      NuisanceCurve curve,
      Basis basis,
      double[] smoothing,
      Workers workers) {
    return SplineSystem.restore(likelihood, theta, curve, basis, smoothing, workers);
  }

  /** A line for the summary. */
  String describe(NuisanceFits fits, Reweighting.Result result);
}
