package org.spcrossfit.internal.answers;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pipeline.Coefficients;

/**
 * Intervals for the points of a curve, one by one and all at once.
 *
 * <p>The points' standardised errors trace a path of length L on a sphere. By Hotelling's tube
 * formula, the chance that any exceeds c is at most P(|t| > c) + (L / π)(1 + c² / ν)^(-ν / 2). A
 * straight line has L = 0.
 */
final class SimultaneousBand {
  private final List<Coefficients.StandardError> errors;
  private final double length;
  private final int count;

  /** {@code error} gives that of any gradient. */
  SimultaneousBand(List<double[]> gradients, Function<double[], Coefficients.StandardError> error) {
    errors = gradients.stream().map(error).toList();
    int[] uncertain =
        IntStream.range(0, errors.size()).filter(i -> errors.get(i).value() > 0).toArray();
    count = uncertain.length;
    double path = 0;
    for (int k = 1; k < count; k++) {
      double[] one = standardised(gradients, uncertain[k - 1]);
      double[] next = standardised(gradients, uncertain[k]);
      // The band is two-sided, so a change of sign, as at the reference, is no distance.
      double chord = error.apply(Matrices.plus(one, -1, next)).value();
      chord = chord > Math.sqrt(2) ? error.apply(Matrices.plus(one, 1, next)).value() : chord;
      path += 2 * Math.asin(Math.min(1, chord / 2));
    }
    length = path;
  }

  private double[] standardised(List<double[]> gradients, int point) {
    return Arrays.stream(gradients.get(point))
        .map(value -> value / errors.get(point).value())
        .toArray();
  }

  /** Half the width of one point's own interval. */
  double pointwise(int point, double level) {
    return errors.get(point).margin(level);
  }

  /**
   * Half the width of the band at a point. With few points, Bonferroni's bound may be the narrower.
   */
  double simultaneous(int point, double level) {
    Coefficients.StandardError error = errors.get(point);
    if (error.value() == 0) {
      return 0;
    }
    double df = error.df();
    double low = Wald.quantile(level, df);
    double high = Wald.quantile(1 - (1 - level) / count, df);
    while (high - low > 1e-9 * low) {
      double c = (low + high) / 2;
      double density =
          Math.exp(Double.isFinite(df) ? -df / 2 * Math.log1p(c * c / df) : -c * c / 2);
      if (Wald.of(c * c, 1, df).p() + length / Math.PI * density > 1 - level) {
        low = c;
      } else {
        high = c;
      }
    }
    return low * error.value();
  }
}
