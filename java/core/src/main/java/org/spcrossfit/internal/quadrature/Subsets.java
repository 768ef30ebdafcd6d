package org.spcrossfit.internal.quadrature;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;

/** Selects from and joins columns. A null column stays null. */
public final class Subsets {
  private Subsets() {}

  public static Points of(Points points, int[] which) {
    return new Points(
        of(points.x(), which),
        of(points.y(), which),
        of(points.t(), which),
        of(points.replicate(), which),
        points.replicates(),
        of(points.row(), which),
        of(points.count(), which));
  }

  public static double[] of(double[] values, int[] which) {
    return values == null ? null : Arrays.stream(which).mapToDouble(i -> values[i]).toArray();
  }

  public static int[] of(int[] values, int[] which) {
    return values == null ? null : Arrays.stream(which).map(i -> values[i]).toArray();
  }

  static double[] join(double[] first, double[] second) {
    if (first == null) {
      return null;
    }
    double[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  static int[] join(int[] first, int[] second) {
    if (first == null) {
      return null;
    }
    int[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  static int[] sequence(int from, int count) {
    return IntStream.range(from, from + count).toArray();
  }

  static int[] repeat(int value, int count) {
    int[] values = new int[count];
    Arrays.fill(values, value);
    return values;
  }
}
