package org.spcrossfit.internal.kfunction;

import java.util.Arrays;
import org.spcrossfit.internal.pcf.Decay;

/**
 * The distances at which K is estimated, in units of the contrast's largest one. Up to 1 they are
 * (k / KNOTS)², which resolves very small clusters; beyond, they grow geometrically to cover the
 * window. Ring k lies between distances k - 1 and k.
 */
public final class Radii {
  public static final int KNOTS = 128;
  public static final int MOST = KNOTS + 96;

  private static final double GROWTH = 1.06;
  private static final double[] DISTANCE = new double[MOST + 1];

  static {
    Arrays.setAll(
        DISTANCE, k -> k <= KNOTS ? (double) k * k / KNOTS / KNOTS : Math.pow(GROWTH, k - KNOTS));
  }

  private Radii() {}

  public static double at(int k) {
    return DISTANCE[k];
  }

  static double middle(int k) {
    return (DISTANCE[k - 1] + DISTANCE[k]) / 2;
  }

  public static double discArea(int k) {
    return Math.PI * DISTANCE[k] * DISTANCE[k];
  }

  public static double ringArea(int k) {
    return discArea(k) - discArea(k - 1);
  }

  /** The last ring needed to cover a distance. */
  static int covering(double distance) {
    int last = KNOTS;
    while (last < MOST && DISTANCE[last] < distance) {
      last++;
    }
    return last;
  }

  /** The integral over each ring up to {@code last}. */
  public static double[] integrals(Decay decay, int last) {
    double[] rings = new double[last + 1];
    for (int k = 1; k <= last && DISTANCE[k - 1] < decay.reach(); k++) {
      rings[k] = decay.ring(DISTANCE[k - 1], DISTANCE[k]);
    }
    return rings;
  }

  /** Running sums up to distance 1. */
  public static double[] cumulative(double[] rings) {
    double[] sums = Arrays.copyOf(rings, KNOTS + 1);
    for (int k = 1; k <= KNOTS; k++) {
      sums[k] += sums[k - 1];
    }
    return sums;
  }
}
