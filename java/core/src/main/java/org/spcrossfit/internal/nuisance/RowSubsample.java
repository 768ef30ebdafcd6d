package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.spcrossfit.internal.model.Likelihood;

/** A fixed, evenly spread subset of the rows, for summaries that would otherwise need a sort. */
public final class RowSubsample {
  private static final int MOST_ROWS = 2048;
  private static final double GOLDEN = 0.6180339887498949;

  /** The rows that have weight or an event. */
  private final IntPredicate active;

  private final int[] rows;

  public RowSubsample(Likelihood likelihood) {
    int types = likelihood.quadrature().types();
    active = row -> likelihood.active(row * types);
    int space = likelihood.quadrature().places().spaceRows();
    double[] weight = likelihood.quadrature().places().weight();
    rows =
        IntStream.concat(spread(0, space, weight), spread(space, weight.length, weight)).toArray();
  }

  /** Steps by the golden ratio, so that rows next in the subset are far apart on the map. */
  private static IntStream spread(int from, int to, double[] weight) {
    int count = to - from;
    int stride = (int) (count * GOLDEN) + 1;
    while (count > 0 && ArithmeticUtils.gcd(stride, count) != 1) {
      stride++;
    }
    long step = stride;
    return IntStream.range(0, count)
        .map(i -> from + (int) (i * step % count))
        .filter(row -> weight[row] > 0)
        .limit(MOST_ROWS);
  }

  public int[] rows() {
    return rows;
  }

  /** The least and greatest value on all rows in use. */
  public double[] range(double[] values) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int row = 0; row < values.length; row++) {
      double value = values[row];
      if ((value < low || value > high) && active.test(row)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
    return new double[] {low, high};
  }

  /** Whether a range is one value, up to rounding. */
  public static boolean constant(double[] range) {
    return range[1] - range[0] <= 1e-13 * Math.max(Math.abs(range[0]), Math.abs(range[1]));
  }

  /** The distinct values in the subset and the two ends of the range, in order. */
  double[] distinct(double[] values, double[] range) {
    double[] sorted = Arrays.copyOf(range, 2 + rows.length);
    for (int i = 0; i < rows.length; i++) {
      sorted[2 + i] = values[rows[i]];
    }
    Arrays.sort(sorted);
    int count = 1;
    for (double value : sorted) {
      if (value - sorted[count - 1] > 1e-9 * (range[1] - range[0])) {
        sorted[count++] = value;
      }
    }
    return Arrays.copyOf(sorted, count);
  }
}
