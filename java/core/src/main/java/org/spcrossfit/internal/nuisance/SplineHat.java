package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.model.Matrices;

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
  /** X Xᵀ ε on each row. */
  public double[] response(double[] change) {
    double[] sums = new double[basis.size()];
    for (int row = 0; row < change.length; row++) {
      if (change[row] != 0) {
        basis.addRow(row, dEta[row] * change[row], sums, 0);
      }
    }
    double[] coefficients = Matrices.times(root, Matrices.transposeTimes(root, sums));
    double[] response = new double[change.length];
    Arrays.setAll(response, row -> dEta[row] * basis.times(coefficients, row));
    return response;
  }
}
