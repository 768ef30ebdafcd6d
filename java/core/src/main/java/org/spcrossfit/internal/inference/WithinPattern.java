package org.spcrossfit.internal.inference;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.pairsum.ClusterSums;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * The meat of one pattern. It has a Poisson part, a part from clustering and a part from random
 * dummy points. In the margins layout an event's h is the sum of the values on its two rows.
 * Thread-safe.
 */
final class WithinPattern implements Meat {
  private final Quadrature quadrature;
  private final double[] mass;
  private final RowForms byRow;

  /** Null if the events are independent. */
  private final ClusterSums pairs;

  private final boolean known;

  /** {@code known} says that the pair correlation is the user's, which may be below 1. */
  WithinPattern(
      Quadrature quadrature, double[] mass, ClusterSums pairs, boolean known, Workers workers) {
    this.quadrature = quadrature;
    this.mass = mass;
    this.byRow = new RowForms(mass, mass.length, workers);
    this.pairs = pairs;
    this.known = known;
  }

  @Override
  public Spread of(double[][] influence, boolean withNoise) {
    int count = influence.length;
    boolean random = quadrature.dummyDensity() != null;
    double[][] matrix = poisson(influence);
    double[][] dummies = random ? dummies(influence) : new double[count][count];
    ClusterSums.Excess sums =
        pairs == null
            ? new ClusterSums.Excess(new double[count][count], new double[count], null)
            : pairs.of(influence, withNoise);
    double[][] clustering = sums.matrix();
    if (!quadrature.cellular() && !known) {
      dropNegativePart(clustering, matrix);
    }
    for (int j = 0; j < count; j++) {
      for (int l = 0; l < count; l++) {
        matrix[j][l] += clustering[j][l] + dummies[j][l];
      }
      if (matrix[j][j] < 0 && known) {
        throw input(
            "The known pair correlation gives a negative variance: no pattern of this intensity can be so regular. Check pcf and the unit of its distances.");
      }
    }
    double[] ofDummies = IntStream.range(0, count).mapToDouble(j -> dummies[j][j]).toArray();
    return new Spread(matrix, sums.noise(), random ? ofDummies : null, sums.byScale());
  }

  /** ∫ λ h hᵀ. */
  private double[][] poisson(double[][] h) {
    double[][] matrix = byRow.gram(h, new RowForms.Tridiagonal(row -> mass[row], null));
    if (quadrature.layout() instanceof RowLayout.Margins margins) {
      int split = margins.spaceRows();
      double total = Arrays.stream(mass, 0, split).sum();
      double[] space = Arrays.stream(h).mapToDouble(a -> integral(a, 0, split)).toArray();
      double[] time = Arrays.stream(h).mapToDouble(a -> integral(a, split, mass.length)).toArray();
      for (int j = 0; j < h.length; j++) {
        for (int l = 0; l < h.length; l++) {
          matrix[j][l] += (space[j] * time[l] + time[j] * space[l]) / total;
        }
      }
    }
    return matrix;
  }

  /**
   * The variance of the sum over dummy points: Σ a² if they are Poisson, and Σ (a₁ - a₂)² over
   * strata, where a point that fell outside the region counts as 0.
   */
  private double[][] dummies(double[][] h) {
    int[] stratum = quadrature.stratum();
    IntToDoubleFunction partners =
        row -> stratum[row] == stratum[row - 1] ? -mass[row] * mass[row - 1] : 0;
    return byRow.gram(
        h,
        new RowForms.Tridiagonal(row -> mass[row] * mass[row], stratum == null ? null : partners));
  }

  private double integral(double[] h, int from, int to) {
    return Products.weightedSum(mass, from, h, from, to - from);
  }

  /** Clusters cannot lower a variance, but a pair sum over few points can fall below 0. */
  private static void dropNegativePart(double[][] clustering, double[][] poisson) {
    int count = clustering.length;
    double[] unit = new double[count];
    Arrays.setAll(unit, j -> poisson[j][j] > 0 ? Math.sqrt(poisson[j][j]) : 1);
    DMatrixRMaj scaled = new DMatrixRMaj(count, count);
    for (int j = 0; j < count; j++) {
      for (int l = 0; l < count; l++) {
        scaled.set(j, l, clustering[j][l] / (unit[j] * unit[l]));
      }
    }
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(count, true, true);
    if (count == 0 || !eigen.decompose(scaled)) {
      return;
    }
    for (int k = 0; k < count; k++) {
      double negative = Math.min(0, eigen.getEigenvalue(k).real);
      DMatrixRMaj vector = eigen.getEigenVector(k);
      for (int j = 0; j < count; j++) {
        for (int l = 0; l < count; l++) {
          clustering[j][l] -= negative * (vector.get(j) * unit[j]) * (vector.get(l) * unit[l]);
        }
      }
    }
  }
}
