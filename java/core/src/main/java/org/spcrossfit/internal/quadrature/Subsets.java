package org.spcrossfit.internal.quadrature;

import java.util.Arrays;
import java.util.List;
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
        of(points.count(), which),
        of(points.type(), which),
        of(points.source(), which));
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

  public static int[] join(int[] first, int[] second) {
    if (first == null) {
      return null;
    }
    int[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  /** The positions of each label from 0, in order. A negative label belongs to none. */
  public static int[][] members(int[] label, int labels) {
    int[] sizes = new int[labels];
    Arrays.stream(label).filter(k -> k >= 0).forEach(k -> sizes[k]++);
    int[][] members = new int[labels][];
    Arrays.setAll(members, k -> new int[sizes[k]]);
    for (int i = label.length - 1; i >= 0; i--) {
      if (label[i] >= 0) {
        members[label[i]][--sizes[label[i]]] = i;
      }
    }
    return members;
  }

  /** The columns one after another; null if they are. */
  public static double[] joined(List<double[]> columns) {
    if (columns.size() == 1 || columns.get(0) == null) {
      return columns.get(0);
    }
    double[] all = new double[columns.stream().mapToInt(column -> column.length).sum()];
    int at = 0;
    for (double[] column : columns) {
      System.arraycopy(column, 0, all, at, column.length);
      at += column.length;
    }
    return all;
  }

  public static int[] sequence(int from, int count) {
    return IntStream.range(from, from + count).toArray();
  }

  static int[] repeat(int value, int count) {
    int[] values = new int[count];
    Arrays.fill(values, value);
    return values;
  }
}
