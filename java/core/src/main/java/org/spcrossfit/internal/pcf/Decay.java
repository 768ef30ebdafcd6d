package org.spcrossfit.internal.pcf;

import java.util.function.DoubleUnaryOperator;

/**
 * A function of a distance or a time lag that dies away.
 *
 * @param width where it has made half of its fall, which sets the resolution that it needs
 * @param reach beyond which it is negligible; may be infinite
 */
public record Decay(DoubleUnaryOperator function, double width, double reach) {
  public static final Decay LASTING =
      new Decay(lag -> 1, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

  private static final double GAUSS_NODE = 0.5 / Math.sqrt(3);
  private static final double PANEL_RATIO = 1.04;

  /** exp(-lag / duration). */
  public static Decay exponential(double duration) {
    return Double.isInfinite(duration)
        ? LASTING
        : new Decay(lag -> Math.exp(-lag / duration), duration * Math.log(2), 16 * duration);
  }

  public double at(double distance) {
    return function.applyAsDouble(distance);
  }

  /** The integral over a narrow ring of the plane, by Gauss's two-point rule. */
  public double ring(double inner, double edge) {
    double outer = Math.max(inner, Math.min(edge, reach));
    double middle = (inner + outer) / 2;
    double offset = (outer - inner) * GAUSS_NODE;
    double near = middle - offset;
    double far = middle + offset;
    return Math.PI * (outer - inner) * (near * at(near) + far * at(far));
  }

  /** The integral over a disc, whose radius may be infinite. */
  public double disc(double radius) {
    double end = Math.min(Math.min(radius, reach), 1e9 * width);
    return 2 * Math.PI * integral(r -> r * at(r), 0, end);
  }

  /** The mean over pairs of instants in two slices that are 0, 1, ... slices apart. */
  public double[] sliceMeans(double step, int lags) {
    double[] means = new double[lags + 1];
    for (int k = 0; k <= lags; k++) {
      double from = k * step;
      double rising = integral(t -> at(t) * (t - from) / step, from, from + step) / step;
      double falling = integral(function, from, from + step) / step - rising;
      means[k] += k == 0 ? 2 * falling : falling;
      if (k < lags) {
        means[k + 1] = rising;
      }
    }
    return means;
  }

  /** The same function, set to 0 from where it first falls to {@code share} of its peak. */
  public Decay tapered(double share) {
    if (share <= 0) {
      return this;
    }
    double cut = fallsTo(d -> Math.abs(at(d)), share * Math.abs(at(0)), width);
    return new Decay(d -> d <= cut ? at(d) : 0, width, Math.min(cut, reach));
  }

  /** Where a falling function reaches {@code level}, searching outwards from {@code guess}. */
  static double fallsTo(DoubleUnaryOperator falling, double level, double guess) {
    double low = 0;
    double high = guess;
    for (int i = 0; i < 60 && falling.applyAsDouble(high) > level; i++) {
      low = high;
      high *= 2;
    }
    for (int i = 0; i < 52; i++) {
      double middle = (low + high) / 2;
      if (falling.applyAsDouble(middle) > level) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /** Panels grow geometrically, so any ratio of the interval to the width is resolved. */
  private double integral(DoubleUnaryOperator integrand, double from, double to) {
    double least = 1e-3 * Math.min(width, to);
    double sum = 0;
    for (double left = from; left < to; ) {
      double right = Math.min(to, Math.max(left * PANEL_RATIO, least));
      double middle = (left + right) / 2;
      double offset = (right - left) * GAUSS_NODE;
      sum +=
          (right - left)
              / 2
              * (integrand.applyAsDouble(middle - offset)
                  + integrand.applyAsDouble(middle + offset));
      left = right;
    }
    return sum;
  }
}
