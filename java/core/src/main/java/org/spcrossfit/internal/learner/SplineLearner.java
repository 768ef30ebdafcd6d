package org.spcrossfit.internal.learner;

import java.util.List;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.support.Wording;

/** Penalised cubic splines, with {@code knots} along each variable; 0 means the default. */
record SplineLearner(int knots) implements NuisanceLearner {
  @Override
  public boolean additive() {
    return true;
  }

  @Override
  public List<SmoothTerm> startingTerms(
      Design design, Variables variables, RowSubsample subsample, List<String> notes) {
    return new SplineTerms(subsample, knots, notes).of(design.smooths());
  }

  @Override
  public String describe(NuisanceFits fits, Reweighting.Result result) {
    return "penalised splines, %s effective parameters"
        .formatted(Wording.number(result.fit().nuisanceFreedom(), 3));
  }
}
