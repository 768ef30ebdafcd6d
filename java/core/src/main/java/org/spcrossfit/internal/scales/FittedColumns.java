package org.spcrossfit.internal.scales;

import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.SplineHat;

/**
 * A fit as a linear smoother of the counts. If ε is the counts less their true mean, the residuals
 * are ε - μ ỹ Σ h ε - μ B (BᵀμB + S)⁻¹ Bᵀ ε: θ takes one part, and the splines B the other.
 *
 * @param mass μ, the expected count on each row
 * @param damping what the logistic scheme multiplies each row's residual by; null in the others
 * @param efficient ỹ for each parameter
 * @param influence h for each parameter
 * @param splines null with no nuisance
 * @param refit the relative change in μ that makes another learner's residuals into ones that the
 *     splines could have left; null for the splines' own
 */
@SuppressWarnings("ArrayRecordComponent")
public record FittedColumns(
    double[] mass,
    double[] damping,
    double[][] efficient,
    double[][] influence,
    SplineHat splines,
    double[] refit) {

  /** Values on the rows, times the damping if there is any. */
  public static double[] damped(double[] values, double[] damping) {
    return damping == null ? values : Matrices.product(values, damping);
  }
}
