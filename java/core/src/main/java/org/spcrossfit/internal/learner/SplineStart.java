package org.spcrossfit.internal.learner;

import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SplineSmoother;
import org.spcrossfit.internal.nuisance.Variables;

/** The penalised splines fitted to all events, and the data that they were fitted to. */
public record SplineStart(
    Likelihood likelihood, Variables variables, RowSubsample subsample, SplineSmoother spline) {}
