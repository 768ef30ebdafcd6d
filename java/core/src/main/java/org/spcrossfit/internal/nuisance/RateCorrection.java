package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import org.spcrossfit.api.Regressor;

/**
 * The part of the nuisance that the user's own learner supplies.
 *
 * <p>What a machine-learning regression adds to a spline η: {@code shift + weight × log r}, where r
 * is its estimate of the ratio of the true rate to the spline's.
 *
 * <p>It is trained to tell events from a background of {@link #BACKGROUND} times the spline's
 * expected count, whose mean response is r / (r + BACKGROUND). Unlike count / exposure, that is
 * defined on rows that hold an event and no area, so it serves every scheme.
 */
public record RateCorrection(Regressor.Fitted regression, double shift, double weight) {
  static final double BACKGROUND = 10;

  /** Predictions are kept within this factor of the spline's rate, so that a 0 has a logarithm. */
  private static final double MOST_RATIO = 100;

  /** The correction to η at {@code features[column][row]}. */
  public double[] at(double[][] features) {
    return Arrays.stream(predict(regression, features))
        .map(mean -> shift + weight * logRatio(mean))
        .toArray();
  }

  static double logRatio(double mean) {
    double ratio = mean >= 1 ? MOST_RATIO : BACKGROUND * mean / (1 - mean);
    return Math.log(Math.max(1 / MOST_RATIO, Math.min(MOST_RATIO, ratio)));
  }

  static double[] predict(Regressor.Fitted regression, double[][] features) {
    double[] values = regression.predict(features);
    if (values.length != features[0].length) {
      throw input(
          "The learner gave %d predictions for %d rows. It must give one number for each row.",
          values.length, features[0].length);
    }
    long bad = Arrays.stream(values).filter(value -> !Double.isFinite(value)).count();
    if (bad > 0) {
      throw input(
          "The learner gave %d missing or infinite predictions. It must give the mean response.",
          bad);
    }
    return values;
  }
}
