package org.spcrossfit.internal.inference;

import java.util.Arrays;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.pairsum.PairSums;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Workers;

/**
 * The covariance of estimates whose errors are Σ h over events minus Σ mass × h over rows. The
 * influence h holds the bread, and the {@link Meat} says how events depend on one another.
 * Thread-safe.
 */
public final class Sandwich {
  private final Meat meat;
  private final boolean corrected;

  /**
   * A covariance matrix with each estimate's degrees of freedom.
   *
   * @param df infinite where the pair correlation is taken as exact
   * @param dummyShare the dummy points' share of each variance; null unless they are random
   * @param scaleShare by estimate and band, the share that is due to clustering at that scale; null
   *     unless the clustering was measured by scale
   * @param seen between units, the share of each variance that their differences can show;
   *     otherwise null
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Covariance(
      double[][] matrix, double[] df, double[] dummyShare, double[][] scaleShare, double[] seen) {}

  /**
   * For the clustering within each pattern.
   *
   * @param mass each row's weight times its fitted intensity
   * @param scales what the variance rests on; if it is null, {@code family} takes its place
   */
  public Sandwich(
      Quadrature quadrature,
      double[] mass,
      ClusterFit family,
      ScaleFit scales,
      Options options,
      Workers workers) {
    meat =
        scales == null && family.clustered()
            ? new WithinPattern(
                quadrature,
                mass,
                new PairSums(quadrature, mass, family, workers),
                family.isKnown(),
                workers)
            : new WithinImages(quadrature, mass, scales, workers);
    corrected = options.pcfCorrection();
  }

  /** For any dependence within units. */
  public Sandwich(BetweenUnits units) {
    meat = units;
    corrected = true;
  }

  /** {@code influence[j][row]} is h for estimate j. */
  public Covariance covariance(double[][] influence) {
    Meat.Spread spread = meat.of(influence, corrected);
    double[] df = new double[influence.length];
    double[] share = spread.dummies();
    double[][] byScale = spread.byScale();
    for (int j = 0; j < df.length; j++) {
      double variance = spread.matrix()[j][j];
      // Satterthwaite: the scaled chi-square with the variance estimate's first two moments.
      double noise = spread.noise()[j];
      df[j] = noise > 0 ? Math.max(1, 2 * variance * variance / noise) : Double.POSITIVE_INFINITY;
      if (byScale != null && df[j] > Wald.NORMAL_DF) {
        // A trace of clustering in some band would otherwise print as a number of fifty digits.
        df[j] = Double.POSITIVE_INFINITY;
      }
      if (share != null) {
        share[j] = variance > 0 ? share[j] / variance : 0;
      }
      if (byScale != null && variance > 0) {
        byScale[j] = Arrays.stream(byScale[j]).map(part -> part / variance).toArray();
      }
    }
    return new Covariance(spread.matrix(), df, share, byScale, spread.seen());
  }

  /** The variance of one estimate. */
  public double variance(double[] influence) {
    return meat.of(new double[][] {influence}, false).matrix()[0][0];
  }
}
