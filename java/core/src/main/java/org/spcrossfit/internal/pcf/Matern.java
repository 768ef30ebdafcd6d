package org.spcrossfit.internal.pcf;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;

/** The Matérn correlation 2^(1-v) x^v K_v(x) / Γ(v), tabulated over log x. */
final class Matern implements DoubleUnaryOperator {
  private static final double MOST_NU = 20;
  private static final double FIRST = -24;
  private static final double STEP = 1.0 / 32;
  private static final int KNOTS = 960;

  private final double order;
  private final double[] value = new double[KNOTS];
  private final double[] slope = new double[KNOTS];

  /** Uses M(x) = E exp(-x² / 4G) with G ~ Gamma(v), by the trapezoid rule in log G. */
  Matern(double order) {
    this.order = order;
    double step = 0.25 / Math.sqrt(Math.max(1, order));
    double logGamma = Gamma.logGamma(order);
    double top = Math.log(400 + 4 * order);
    for (int k = 0; k < KNOTS; k++) {
      double quarterSquare = Math.exp(2 * (FIRST + k * STEP)) / 4;
      double bottom = Math.max(Math.log(quarterSquare / 400), -1 - 40 / order);
      for (double u = top; u > bottom; u -= step) {
        double gamma = Math.exp(u);
        double term = step * Math.exp(order * u - gamma - logGamma - quarterSquare / gamma);
        value[k] += term;
        slope[k] -= 2 * term * quarterSquare / gamma;
      }
    }
  }

  @Override
  public double applyAsDouble(double x) {
    double position = (Math.log(x) - FIRST) / STEP;
    if (position <= 0) {
      return 1 - (1 - value[0]) * Math.exp(2 * Math.min(order, 1) * position * STEP);
    }
    if (position >= KNOTS - 1) {
      return 0;
    }
    int k = (int) position;
    double t = position - k;
    double rise = value[k + 1] - value[k];
    double bend = (1 - t) * (slope[k] * STEP - rise) + t * (rise - slope[k + 1] * STEP);
    return value[k] + t * rise + t * (1 - t) * bend;
  }

  /** The user's ν if it is above {@code above} and not too large, or {@code standard} for NaN. */
  static double checkedShape(double nu, double standard, double above, String owner) {
    if (Double.isNaN(nu)) {
      return standard;
    }
    if (!(nu > above && nu <= MOST_NU)) {
      throw input(
          "nu must be above %s and at most %s for %s, but is %s.", above, MOST_NU, owner, nu);
    }
    return nu;
  }
}
