package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * Says how much of any disturbance the fitted splines would absorb.
 *
 * <p>The penalised splines as a linear smoother. With X = dEta × B × root, a change ε in the
 * weighted counts moves log λ by X Xᵀ ε.
 *
 * @param dEta ∂ log λ / ∂η on each row
 * @param root a square root of (BᵀWB + S)⁻¹, less the columns that the penalty has all but removed
 * @param gram XᵀWX
 */
@SuppressWarnings("ArrayRecordComponent")
public record SplineHat(Basis basis, double[] dEta, DMatrixRMaj root, double[][] gram) {
  /** A column with fewer effective parameters than this smooths nothing worth counting. */
  private static final double LEAST_FREEDOM = 1e-3;

  static SplineHat of(
      Basis basis,
      Roughness roughness,
      double[] penalty,
      double[] weight,
      double[] dEta,
      Workers workers) {
    DMatrixRMaj gram = roughness.rotate(basis.gram(weight, dEta, workers));
    DMatrixRMaj root = Matrices.inverseRoot(gram, penalty);
    if (root == null) {
      throw Scoring.stuck();
    }
    DMatrixRMaj all = Roughness.congruent(gram, root);
    int[] kept =
        IntStream.range(0, all.numRows).filter(a -> all.get(a, a) > LEAST_FREEDOM).toArray();
    DMatrixRMaj among = CommonOps_DDRM.extract(all, kept, kept.length, kept, kept.length, null);
    return new SplineHat(
        basis,
        dEta,
        roughness.coefficients(Roughness.columns(root, kept)),
        Products.rows(among.data, kept.length));
  }

  /** XᵀWX under other weights. */
  public double[][] gram(double[] weight, Workers workers) {
    return Products.rows(
        Roughness.congruent(basis.gram(weight, dEta, workers), root).data, root.numCols);
  }

  /** Adds one row of dEta × B, times a weight, to the sums from {@code at}. */
  public void addRow(int row, double weight, double[] sums, int at) {
    basis.addRow(row, weight * dEta[row], sums, at);
  }

  /** X Xᵀ ε on each row. */
  public double[] response(double[] change) {
    double[] sums = new double[basis.size()];
    for (int row = 0; row < change.length; row++) {
      if (change[row] != 0) {
        addRow(row, change[row], sums, 0);
      }
    }
    double[] coefficients = Matrices.times(root, Matrices.transposeTimes(root, sums));
    double[] response = new double[change.length];
    Arrays.setAll(response, row -> dEta[row] * basis.times(coefficients, row));
    return response;
  }
}
