package org.spcrossfit.internal.kfunction;

import org.apache.commons.math3.special.Erf;

/**
 * Tests whether a pattern is clustered at all.
 *
 * <p>Whether there are more close pairs than a Poisson process would give: score tests against a
 * ladder of cluster widths and durations, with Bonferroni's bound.
 */
public final class PairExcess {
  /** Generous, since missing clusters narrows an interval and imagining them hardly widens it. */
  private static final double LEVEL = 0.25;

  private static final int WIDTHS = 5;

  private PairExcess() {}

  public static boolean found(EmpiricalK data) {
    for (int level = 0; level < data.levels(); level++) {
      // Long-lived clusters do most to a variance, so they get most of the level.
      double share = data.levels() == 1 ? 1 : 1 / ((level + 1.0) * (level + 2));
      for (int step = 0; step < WIDTHS; step++) {
        double p = Erf.erfc(z(data, level, Math.scalb(1.0, -step)) / Math.sqrt(2)) / 2;
        if (p < LEVEL * share / WIDTHS) {
          return true;
        }
      }
    }
    return false;
  }

  /** Pairs are weighted by exp(-r / width), and their sum is treated as a scaled Poisson count. */
  private static double z(EmpiricalK data, int level, double width) {
    double[] k = data.k(level);
    double copies = data.replicates() / data.blocks(level);
    double excess = 0;
    double mean = 0;
    double variance = 0;
    for (int ring = 1; ring <= Radii.KNOTS; ring++) {
      double weight = Math.exp(-Radii.middle(ring) / width);
      double expected = copies * data.density(ring) * Radii.ringArea(ring);
      excess +=
          weight * copies * data.damped(ring) * (k[ring] - k[ring - 1] - Radii.ringArea(ring));
      mean += weight * expected;
      variance += 2 * Math.pow(weight * data.squaredWeight(), 2) * expected;
    }
    double count = mean * mean / variance;
    double seen = Math.max(0, count + excess * mean / variance);
    return 2 * (Math.sqrt(seen + 0.375) - Math.sqrt(count + 0.375));
  }
}
