package org.spcrossfit.internal.pairsum;

/** What clustering adds to the covariance of sums over events: ∬ λh λhᵀ (g - 1). */
public interface ClusterSums {
  /**
   * The sums, with what the degrees of freedom and the diagnostics need.
   *
   * @param noise the sampling variance that an estimated g gives to each sum on the diagonal
   * @param byScale each of those sums split among the bands; null unless g was measured by scale
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Excess(double[][] matrix, double[] noise, double[][] byScale) {}

  /** The sums for columns of h; the noise is 0 unless asked for. */
  Excess of(double[][] influence, boolean withNoise);
}
