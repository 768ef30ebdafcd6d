package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleEVD;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Workers;

/**
 * Chooses how smooth each spline should be.
 *
 * <p>Smoothing parameters by REML on a linear working model with known scale φ: Newton's method on
 * -bᵀH⁻¹b / φ + log|H| - log|S|₊ in their logarithms, where H = G + S.
 */
final class Reml {
  /** How far the search may go below and above the balance of data and penalty, in logs. */
  private static final double BELOW = 12;

  private static final double ABOVE = 30;
  private static final double LONGEST_STEP = 4;
  private static final double FLAT = 1e-4;
  private static final int MOST_STEPS = 50;

  private final Roughness roughness;
  private final DMatrixRMaj gram;
  private final double[] balance;

  /** {@code gram} may have further unpenalised columns after the penalty's coordinates. */
  Reml(Roughness roughness, DMatrixRMaj gram) {
    this.roughness = roughness;
    this.gram = gram;
    balance = Arrays.stream(roughness.diagonals()).mapToDouble(this::balance).toArray();
  }

  /** The log smoothing at which data and penalty weigh the same on the median coordinate. */
  private double balance(double[] diagonal) {
    double[] ratios =
        IntStream.range(0, diagonal.length)
            .filter(i -> diagonal[i] > 0)
            .mapToDouble(i -> Math.max(gram.get(i, i), 1e-6 * gram.get(0, 0)) / diagonal[i])
            .sorted()
            .toArray();
    return Math.log(ratios[ratios.length / 2]);
  }

  /** The least smoothing that is considered. */
  double[] lightest() {
    return Arrays.stream(balance).map(value -> value - BELOW).toArray();
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Point(double[] smoothing, double value, double[] beta, DMatrixRMaj inverse) {}

  /** The log smoothing parameters, searching from {@code start}, or from scratch when null. */
  double[] choose(double[] b, double scale, double[] start, Workers workers) {
    double[] first = balance.clone();
    if (start != null) {
      // The criterion is flat under heavy smoothing, and a search begun there would not leave.
      Arrays.setAll(first, j -> Math.max(balance[j] - BELOW, Math.min(start[j], balance[j] + 8)));
    }
    Point point = at(first, b, scale);
    if (point == null) {
      throw Scoring.stuck();
    }
    for (int iteration = 0; iteration < MOST_STEPS; iteration++) {
      workers.checkpoint();
      double[] step = newtonStep(point, scale);
      Point better = null;
      for (int halvings = 0; step != null && better == null && halvings < 8; halvings++) {
        double[] trial = Matrices.plus(point.smoothing, Math.scalb(1.0, -halvings), step);
        Arrays.setAll(trial, j -> clamp(trial[j], j));
        Point there = at(trial, b, scale);
        better = there != null && there.value < point.value ? there : null;
      }
      if (better == null) {
        break;
      }
      point = better;
    }
    return point.smoothing;
  }

  private double clamp(double smoothing, int j) {
    return Math.max(balance[j] - BELOW, Math.min(balance[j] + ABOVE, smoothing));
  }

  private Point at(double[] smoothing, double[] b, double scale) {
    double[] penalty = roughness.penalty(smoothing, b.length);
    Matrices.Inverse inverse = Matrices.invert(gram, penalty);
    if (inverse == null) {
      return null;
    }
    double[] beta = inverse.times(b);
    // 2bᵀβ - βᵀHβ equals bᵀH⁻¹b, but rounding in the inverse enters it only squared.
    double fit = 2 * Matrices.dot(b, beta) - Matrices.dot(beta, Matrices.times(gram, beta));
    double value = inverse.logDeterminant();
    for (int i = 0; i < penalty.length; i++) {
      fit -= penalty[i] * beta[i] * beta[i];
      value -= penalty[i] > 0 ? Math.log(penalty[i]) : 0;
    }
    return new Point(smoothing, value - fit / scale, beta, inverse.matrix());
  }

  /** A descent step in the parameters that are neither settled nor at a bound; null if none. */
  private double[] newtonStep(Point point, double scale) {
    int count = balance.length;
    int size = roughness.size();
    double[] total = roughness.penalty(point.smoothing, size);
    double[][] parts = new double[count][];
    double[] gradient = new double[count];
    for (int j = 0; j < count; j++) {
      parts[j] =
          Matrices.plus(new double[size], Math.exp(point.smoothing[j]), roughness.diagonals()[j]);
      gradient[j] = slope(point, scale, parts[j], total);
    }
    int[] free =
        IntStream.range(0, count)
            .filter(j -> Math.abs(gradient[j]) > FLAT)
            .filter(j -> clamp(point.smoothing[j] - gradient[j], j) != point.smoothing[j])
            .toArray();
    if (free.length == 0) {
      return null;
    }
    SimpleMatrix hessian = new SimpleMatrix(free.length, free.length);
    for (int a = 0; a < free.length; a++) {
      for (int c = 0; c <= a; c++) {
        double entry = curvature(point, scale, parts[free[a]], parts[free[c]], total);
        hessian.set(a, c, entry + (a == c ? gradient[free[a]] : 0));
        hessian.set(c, a, hessian.get(a, c));
      }
    }
    return descent(hessian, gradient, free);
  }

  /** Newton's step, kept downhill and short along each eigenvector. */
  private static double[] descent(SimpleMatrix hessian, double[] gradient, int[] free) {
    double[] step = new double[gradient.length];
    double[] inFree = Subsets.of(gradient, free);
    SimpleEVD<SimpleMatrix> eigen = hessian.eig();
    for (int e = 0; e < free.length; e++) {
      double[] direction = eigen.getEigenVector(e).getDDRM().data;
      double slope = Matrices.dot(direction, inFree);
      double bend = Math.max(Math.abs(eigen.getEigenvalue(e).real), Math.abs(slope) / LONGEST_STEP);
      for (int a = 0; a < free.length && bend > 0; a++) {
        step[free[a]] -= direction[a] * slope / bend;
      }
    }
    return step;
  }

  private static double slope(Point point, double scale, double[] part, double[] total) {
    double sum = 0;
    for (int i = 0; i < total.length; i++) {
      if (part[i] > 0) {
        double square = point.beta[i] * point.beta[i] / scale;
        sum += part[i] * (square + point.inverse.get(i, i) - 1 / total[i]);
      }
    }
    return sum;
  }

  private static double curvature(
      Point point, double scale, double[] first, double[] second, double[] total) {
    double sum = 0;
    for (int i = 0; i < total.length; i++) {
      if (first[i] > 0) {
        sum += first[i] * second[i] / (total[i] * total[i]);
        for (int k = 0; k < total.length; k++) {
          double inverse = point.inverse.unsafe_get(i, k);
          double both = 2 * point.beta[i] * point.beta[k] / scale;
          sum -= first[i] * second[k] * inverse * (inverse + both);
        }
      }
    }
    return sum;
  }
}
