package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.quadrature.Subsets;

/** Minimises |Ax - b|² over x ≥ 0, by Lawson and Hanson's active set on the normal equations. */
public final class NonNegativeLeastSquares {
  /** For columns of unit length. It decides between components that the data cannot tell apart. */
  private static final double RIDGE = 1e-10;

  private static final double NEGLIGIBLE = 1e-9;

  private final DMatrixRMaj gram;
  private final double[] cross;
  private final double[] x;

  private NonNegativeLeastSquares(DMatrixRMaj gram, double[] cross) {
    this.gram = gram;
    this.cross = cross;
    x = new double[cross.length];
  }

  /** A column of zeros gets 0. */
  public static double[] solve(double[][] columns, double[] b) {
    int n = columns.length;
    double[] length = new double[n];
    Arrays.setAll(length, k -> Math.sqrt(Matrices.dot(columns[k], columns[k])));
    DMatrixRMaj gram = new DMatrixRMaj(n, n);
    double[] cross = new double[n];
    for (int k = 0; k < n; k++) {
      cross[k] = length[k] > 0 ? Matrices.dot(columns[k], b) / length[k] : 0;
      for (int l = 0; l < n; l++) {
        double scale = length[k] * length[l];
        gram.set(k, l, scale > 0 ? Matrices.dot(columns[k], columns[l]) / scale : 0);
      }
      gram.add(k, k, RIDGE);
    }
    double[] x =
        new NonNegativeLeastSquares(gram, cross).solve(NEGLIGIBLE * Math.sqrt(Matrices.dot(b, b)));
    Arrays.setAll(x, k -> x[k] > 0 ? x[k] / length[k] : 0);
    return x;
  }

  private double[] solve(double tolerance) {
    // Every round lowers the objective; the bound only stops rounding from making a cycle.
    for (int round = 0; round < 10 * x.length; round++) {
      double[] slope = Matrices.plus(cross, -1, Matrices.times(gram, x));
      int steepest = -1;
      for (int k = 0; k < x.length; k++) {
        if (x[k] == 0 && slope[k] > (steepest < 0 ? tolerance : slope[steepest])) {
          steepest = k;
        }
      }
      if (steepest < 0) {
        break;
      }
      x[steepest] = Double.MIN_NORMAL;
      boolean blocked = true;
      while (blocked) {
        blocked = advance();
      }
    }
    return x;
  }

  /** Moves the positive entries towards their optimum. True if one of them reached 0 on the way. */
  private boolean advance() {
    int[] free = IntStream.range(0, x.length).filter(k -> x[k] > 0).toArray();
    if (free.length == 0) {
      return false;
    }
    DMatrixRMaj part = CommonOps_DDRM.extract(gram, free, free.length, free, free.length, null);
    double[] goal = Matrices.invert(part, new double[0]).times(Subsets.of(cross, free));
    double step = 1;
    int blocking = -1;
    for (int i = 0; i < free.length; i++) {
      double room = x[free[i]] / (x[free[i]] - goal[i]);
      if (goal[i] <= 0 && room <= step) {
        step = room;
        blocking = i;
      }
    }
    for (int i = 0; i < free.length; i++) {
      x[free[i]] = i == blocking ? 0 : Math.max(0, x[free[i]] + step * (goal[i] - x[free[i]]));
    }
    return blocking >= 0;
  }
}
