package org.spcrossfit.internal.inference;

/** The middle of the sandwich: the covariance of Σ h (n - μ) over the rows, for columns of h. */
interface Meat {
  /**
   * The covariance, with its parts.
   *
   * @param noise the sampling variance of each entry on the diagonal
   * @param dummies the part of each that random dummy points cause; null if it is not known apart
   * @param byScale the part of each that clustering causes in each band; null unless measured by
   *     scale
   * @param seen the share of each that differences between units can show; null without units
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Spread(
      double[][] matrix, double[] noise, double[] dummies, double[][] byScale, double[] seen) {
    Spread(double[][] matrix, double[] noise, double[] dummies, double[][] byScale) {
      this(matrix, noise, dummies, byScale, null);
    }
  }

  /** The noise may be left 0 unless it is asked for. */
  Spread of(double[][] influence, boolean withNoise);
}
