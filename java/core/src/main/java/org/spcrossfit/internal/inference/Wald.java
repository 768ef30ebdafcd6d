package org.spcrossfit.internal.inference;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * A test that some coefficients are all 0.
 *
 * @param statistic the chi-square; statistic / df is referred to F(df, df2)
 * @param df2 from the harmonic mean of the coefficients' degrees of freedom; may be infinite
 */
public record Wald(double statistic, int df, double df2, double p) {
  /** From here on t and F equal their limits to seven digits, and lose accuracy themselves. */
  static final double NORMAL_DF = 1e7;

  /**
   * Tests the coefficients at the positions {@code which}, whose variances all rest on one estimate
   * of the clustering.
   */
  public static Wald test(double[] coef, double[][] vcov, double[] df, int[] which) {
    return test(coef, vcov, df, which, 1);
  }

  /**
   * The same where the covariance's errors are independent in up to so many {@code directions}, as
   * between units or types. Its inverse is then too large on average, which Hotelling's T² allows
   * for.
   */
  public static Wald test(
      double[] coef, double[][] vcov, double[] df, int[] which, int directions) {
    int count = which.length;
    if (count == 0) {
      throw input("A Wald test needs at least one coefficient.");
    }
    for (int j : which) {
      if (j < 0 || j >= coef.length) {
        throw input("There is no coefficient at position %d of %d.", j, coef.length);
      }
    }
    DMatrixRMaj z = new DMatrixRMaj(count, 1);
    DMatrixRMaj correlation = new DMatrixRMaj(count, count);
    double reciprocals = 0;
    for (int a = 0; a < count; a++) {
      int j = which[a];
      z.set(a, coef[j] / Math.sqrt(vcov[j][j]));
      reciprocals += 1 / df[j];
      for (int b = 0; b < count; b++) {
        int l = which[b];
        correlation.set(a, b, vcov[j][l] / Math.sqrt(vcov[j][j]) / Math.sqrt(vcov[l][l]));
      }
    }
    double df2 = count / reciprocals;
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(count);
    if (!Double.isFinite(CommonOps_DDRM.elementSum(correlation)) || !solver.setA(correlation)) {
      return new Wald(Double.NaN, count, df2, Double.NaN);
    }
    DMatrixRMaj solved = new DMatrixRMaj(count, 1);
    solver.solve(z.copy(), solved);
    double left = Math.max(Math.min(1, df2), df2 - Math.min(count, directions) + 1);
    return of(CommonOps_DDRM.dot(z, solved) * (Double.isFinite(df2) ? left / df2 : 1), count, left);
  }

  /** The test with this statistic. */
  public static Wald of(double statistic, int df, double df2) {
    return new Wald(statistic, df, df2, upperTail(statistic, df, df2));
  }

  private static double upperTail(double statistic, int df, double df2) {
    if (Double.isInfinite(statistic)) {
      return 0;
    }
    return df2 > NORMAL_DF
        ? Gamma.regularizedGammaQ(df / 2.0, statistic / 2)
        : Beta.regularizedBeta(df2 / (df2 + statistic), df2 / 2, df / 2.0);
  }

  public static void requireLevel(double level) {
    if (!(level > 0 && level < 1)) {
      throw input("level must be between 0 and 1, such as 0.95, but is %s.", level);
    }
  }

  /** The multiple of a standard error that gives a two-sided interval at this level. */
  public static double quantile(double level, double df) {
    requireLevel(level);
    return df > NORMAL_DF
        ? Math.sqrt(2) * Erf.erfInv(level)
        : new TDistribution(null, df, 1e-13).inverseCumulativeProbability((1 + level) / 2);
  }
}
