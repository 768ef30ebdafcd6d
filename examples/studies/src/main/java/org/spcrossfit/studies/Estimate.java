package org.spcrossfit.studies;

import org.spcrossfit.Fit;

/** One run's estimate of one coefficient, measured against the truth. */
record Estimate(double error, double se, boolean covers90, boolean covers95) {
  static Estimate of(Fit fit, String name, double truth) {
    return new Estimate(
        fit.coef(name) - truth,
        fit.se(name),
        fit.confint(name, 0.9).contains(truth),
        fit.confint(name, 0.95).contains(truth));
  }
}
