package org.spcrossfit.internal.contrast;

import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * Finds the few bounded parameters that minimise a sum of squares.
 *
 * <p>Least squares in a few bounded parameters of order 1. The contrast's residuals stay large,
 * which makes Gauss-Newton crawl, so this uses the full Hessian, and ends at rounding level: the
 * result is then a smooth function of the data.
 */
final class BoxNewton {
  private static final double DIFFERENCE = 1e-3;
  private static final double TRUSTED_STEP = 1e-3;
  private static final double LAST_STEP = 1e-9;
  private static final int MOST_STEPS = 80;
  private static final int MOST_TRIALS = 12;

  private final UnaryOperator<double[]> residuals;
  private final double[] lower;
  private final double[] upper;

  BoxNewton(UnaryOperator<double[]> residuals, double[] lower, double[] upper) {
    this.residuals = residuals;
    this.lower = lower;
    this.upper = upper;
  }

  double[] minimise(double[] start) {
    double[] point = moved(start, new double[start.length], 0);
    for (int count = 0; count < MOST_STEPS; count++) {
      double[] next = step(point);
      double change = distance(next, point);
      point = next;
      if (change < LAST_STEP) {
        break;
      }
    }
    return point;
  }

  /** The derivatives of the residuals: one row for each parameter. */
  double[][] jacobian(double[] point) {
    double[][] rows = new double[point.length][];
    for (int a = 0; a < point.length; a++) {
      rows[a] = slope(nudged(point, a, 1, a, 0), nudged(point, a, -1, a, 0));
    }
    return rows;
  }

  private double[] step(double[] point) {
    int size = point.length;
    double[] here = residuals.apply(point);
    double value = dot(here, here);
    double[][] jacobian = new double[size][];
    double[] ahead = new double[size];
    double[] gradient = new double[size];
    double[][] bend = new double[size][size];
    for (int a = 0; a < size; a++) {
      double[] up = nudged(point, a, 1, a, 0);
      double[] down = nudged(point, a, -1, a, 0);
      jacobian[a] = slope(up, down);
      ahead[a] = dot(here, up);
      gradient[a] = dot(here, jacobian[a]);
      for (int b = 0; b <= a; b++) {
        bend[a][b] =
            b == a
                ? ahead[a] + dot(here, down) - 2 * value
                : dot(here, nudged(point, a, 1, b, 1)) - ahead[a] - ahead[b] + value;
      }
    }
    double[][] gauss = gram(jacobian);
    double[][] full = new double[size][size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        full[a][b] = gauss[a][b] + bend[a][b] / (DIFFERENCE * DIFFERENCE);
      }
    }
    int[] free =
        IntStream.range(0, size)
            .filter(a -> gradient[a] > 0 ? point[a] > lower[a] : point[a] < upper[a])
            .toArray();
    double damping = 1e-4;
    for (int trial = 0; trial < MOST_TRIALS && free.length > 0; trial++) {
      double[] step = solve(trial == 0 ? full : gauss, gradient, free, trial == 0 ? 0 : damping);
      damping *= trial == 0 ? 1 : 8;
      if (step != null) {
        double length = distance(step, new double[size]);
        double[] next = moved(point, step, -Math.min(1, 1 / length));
        // So near the minimum, values differ by less than the gradient's own error.
        if (trial == 0 && length < TRUSTED_STEP) {
          return next;
        }
        double[] there = residuals.apply(next);
        if (dot(there, there) < value) {
          return next;
        }
      }
    }
    return point;
  }

  /**
   * Solves in the free parameters, from a lower triangle; null if that is not positive definite.
   */
  static double[] solve(double[][] matrix, double[] right, int[] free, double damping) {
    DMatrixRMaj system = new DMatrixRMaj(free.length, free.length);
    DMatrixRMaj known = new DMatrixRMaj(free.length, 1);
    for (int a = 0; a < free.length; a++) {
      known.set(a, right[free[a]]);
      for (int b = 0; b <= a; b++) {
        double entry = matrix[free[a]][free[b]] * (a == b ? 1 + damping : 1);
        system.set(a, b, entry);
        system.set(b, a, entry);
      }
    }
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(free.length);
    if (free.length == 0 || !solver.setA(system)) {
      return null;
    }
    DMatrixRMaj solution = new DMatrixRMaj(free.length, 1);
    solver.solve(known, solution);
    double[] step = new double[right.length];
    for (int a = 0; a < free.length; a++) {
      step[free[a]] = solution.get(a);
    }
    return Double.isFinite(dot(step, step)) ? step : null;
  }

  private double[] nudged(double[] point, int a, int stepsInA, int b, int stepsInB) {
    double[] near = point.clone();
    near[a] += stepsInA * DIFFERENCE;
    near[b] += stepsInB * DIFFERENCE;
    return residuals.apply(near);
  }

  private double[] moved(double[] point, double[] step, double factor) {
    double[] next = new double[point.length];
    for (int a = 0; a < next.length; a++) {
      next[a] = Math.max(lower[a], Math.min(upper[a], point[a] + factor * step[a]));
    }
    return next;
  }

  private static double[] slope(double[] up, double[] down) {
    double[] slope = new double[up.length];
    for (int i = 0; i < slope.length; i++) {
      slope[i] = (up[i] - down[i]) / (2 * DIFFERENCE);
    }
    return slope;
  }

  private static double distance(double[] a, double[] b) {
    double largest = 0;
    for (int i = 0; i < a.length; i++) {
      largest = Math.max(largest, Math.abs(a[i] - b[i]));
    }
    return largest;
  }

  /** The lower triangle of the rows' inner products. */
  static double[][] gram(double[][] rows) {
    double[][] products = new double[rows.length][rows.length];
    for (int a = 0; a < rows.length; a++) {
      for (int b = 0; b <= a; b++) {
        products[a][b] = dot(rows[a], rows[b]);
      }
    }
    return products;
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
