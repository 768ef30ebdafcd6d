package org.spcrossfit.internal.pcf;

/**
 * One kind of cluster: a family's g - 1 times exp(-lag / duration).
 *
 * @param height κ, or an LGCP's variance
 * @param duration infinite for a spatial pattern, and for clusters that last
 */
public record Component(Family family, double height, double scale, double duration) {
  boolean lasting() {
    return Double.isInfinite(duration);
  }

  PcfProduct term() {
    return new PcfProduct(family.excess(height, scale), Decay.exponential(duration));
  }
}
