package org.spcrossfit.internal.learner;

import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.estimation.Deconfounder;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.nuisance.RowRegression;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * The user's own regression method, which corrects additive splines and is judged on other blocks
 * of space.
 */
record CustomLearner(Regressor regressor) implements NuisanceLearner {
  @Override
  public boolean runsUserCode() {
    return true;
  }

  @Override
  public List<SmoothTerm> startingTerms(
      Design design, Variables variables, RowSubsample subsample, List<String> notes) {
    return new SplineTerms(subsample, 0, notes).additive(variables);
  }

  @Override
  public CrossFitted crossFit(
      SplineStart start, Smoother whole, Options options, List<String> warnings, Workers workers) {
    RowRegression regression = new RowRegression(start.likelihood(), start.variables(), regressor);
    return new CrossFitted(
        NuisanceFits.byBlocks(regression, start.spline(), options, workers),
        new Deconfounder(regression, options, workers));
  }

  @Override
  public String describe(NuisanceFits fits, Reweighting.Result result) {
    return "the given learner, with weight %s, on top of additive splines; %s refits to the targets"
        .formatted(
            Wording.number(fits.correction().weight(), 2),
            result.refits().stream().mapToInt(Deconfounder.Refits::count).sum());
  }
}
