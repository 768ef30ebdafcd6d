package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.simple.SimpleEVD;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.support.Bundle;

/**
 * Cubic B-splines, penalised by the integrated squared second derivative. They continue as straight
 * lines beyond the knots, or wrap around when cyclic.
 */
final class SplineAxis implements BasisAxis {
  private final double[] knots;
  private final boolean cyclic;
  private final int intervals;
  private final double span;

  /** For each interval and each of its four functions, the cubic in the local u from 0 to 1. */
  private final double[] cubics;

  /** A cyclic axis needs five or more equally spaced knots, the last a period after the first. */
  SplineAxis(double[] knots, boolean cyclic) {
    this.knots = knots;
    this.cyclic = cyclic;
    intervals = knots.length - 1;
    span = knots[intervals] - knots[0];
    cubics = new double[16 * intervals];
    for (int interval = 0; interval < intervals; interval++) {
      double[][] pieces = pieces(interval);
      for (int a = 0; a < 4; a++) {
        System.arraycopy(pieces[a], 0, cubics, 16 * interval + 4 * a, 4);
      }
    }
  }

  /** Knot i on the unit interval; beyond the ends, the end knot again, or the next period's. */
  private double unit(int i) {
    return cyclic
        ? (double) i / intervals
        : (knots[Math.max(0, Math.min(intervals, i))] - knots[0]) / span;
  }

  /** The Cox-de Boor recursion on polynomials. */
  private double[][] pieces(int interval) {
    double start = unit(interval);
    double width = unit(interval + 1) - start;
    double[][] lower = {{1, 0, 0, 0}};
    for (int degree = 1; degree <= 3; degree++) {
      double[][] higher = new double[degree + 1][4];
      for (int a = 0; a < degree; a++) {
        double left = unit(interval + a + 1 - degree);
        double length = unit(interval + a + 1) - left;
        for (int power = 0; power <= degree; power++) {
          double rising =
              (lower[a][power] * (start - left) + (power > 0 ? lower[a][power - 1] * width : 0))
                  / length;
          higher[a + 1][power] += rising;
          higher[a][power] += lower[a][power] - rising;
        }
      }
      lower = higher;
    }
    return lower;
  }

  @Override
  public int size() {
    return cyclic ? intervals : intervals + 3;
  }

  @Override
  public int slots() {
    return 4;
  }

  @Override
  public double[] range() {
    return new double[] {knots[0], knots[intervals]};
  }

  @Override
  public void evaluate(double value, int[] columns, double[] values, int at) {
    double z = cyclic ? value - span * Math.floor((value - knots[0]) / span) : value;
    int interval = 0;
    for (int k = 1; k < intervals; k++) {
      interval += z >= knots[k] ? 1 : 0;
    }
    double position = (z - knots[interval]) / (knots[interval + 1] - knots[interval]);
    double u = position < 0 ? 0 : position > 1 ? 1 : position;
    for (int a = 0, c = 16 * interval; a < 4; a++, c += 4) {
      double level = cubics[c] + u * (cubics[c + 1] + u * (cubics[c + 2] + u * cubics[c + 3]));
      if (position != u) {
        level += (position - u) * (cubics[c + 1] + u * (2 * cubics[c + 2] + 3 * u * cubics[c + 3]));
      }
      columns[at + a] = column(interval, a);
      values[at + a] = level;
    }
  }

  private int column(int interval, int a) {
    return cyclic ? (interval + a) % intervals : interval + a;
  }

  /** ∫ of the products of the functions' derivatives of order 0 or 2, on the unit interval. */
  private DMatrixRMaj integral(int order) {
    DMatrixRMaj sums = new DMatrixRMaj(size(), size());
    for (int interval = 0; interval < intervals; interval++) {
      double scale = Math.pow(unit(interval + 1) - unit(interval), 1 - 2 * order);
      for (int i = 16 * interval; i < 16 * interval + 16; i++) {
        for (int j = 16 * interval; j < 16 * interval + 16; j++) {
          int m = i % 4;
          int n = j % 4;
          if (m >= order && n >= order) {
            double factor = order == 0 ? 1 : m * (m - 1) * n * (n - 1);
            sums.add(
                column(interval, i / 4 % 4),
                column(interval, j / 4 % 4),
                scale * factor * cubics[i] * cubics[j] / (m + n + 1 - 2 * order));
          }
        }
      }
    }
    return sums;
  }

  /** Orthonormal functions, so that a product of axes has the integrated penalty as well. */
  @Override
  public Spectrum spectrum() {
    int size = size();
    CholeskyDecompositionInner_DDRM mass = new CholeskyDecompositionInner_DDRM(true);
    mass.decompose(integral(0));
    SimpleMatrix whiten = SimpleMatrix.wrap(mass.getT(null)).invert();
    SimpleMatrix penalty = whiten.mult(SimpleMatrix.wrap(integral(2))).mult(whiten.transpose());
    SimpleEVD<SimpleMatrix> eigen = penalty.plus(penalty.transpose()).scale(0.5).eig();
    Integer[] order = IntStream.range(0, size).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(i -> eigen.getEigenvalue(i).real));
    SimpleMatrix vectors = new SimpleMatrix(size, size);
    double[] roughness = new double[size];
    for (int k = cyclic ? 1 : 2; k < size; k++) {
      vectors.insertIntoThis(0, k, whiten.transpose().mult(eigen.getEigenVector(order[k])));
      roughness[k] = eigen.getEigenvalue(order[k]).real;
    }
    for (int i = 0; i < size; i++) {
      vectors.set(i, 0, 1);
      if (!cyclic) {
        // A line's coefficients are its values at the Greville points.
        double greville = (unit(i - 2) + unit(i - 1) + unit(i)) / 3;
        vectors.set(i, 1, Math.sqrt(12) * (greville - 0.5));
      }
    }
    return new Spectrum(vectors, roughness);
  }

  @Override
  public Bundle toBundle() {
    return new Bundle()
        .putStrings("kind", "spline")
        .put("knots", knots)
        .put("cyclic", cyclic ? 1 : 0);
  }
}
