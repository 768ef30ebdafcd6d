package org.spcrossfit.internal.correlation;

/**
 * One kind of cluster: a family's g - 1 times exp(-lag / duration).
 *
 * @param height κ, or an LGCP's variance
 * @param duration infinite for a spatial pattern, and for clusters that last
 */
record Component(Family family, double height, double scale, double duration) {
  boolean lasting() {
    return Double.isInfinite(duration);
  }

  Term term() {
    return new Term(family.excess(height, scale), Decay.exponential(duration));
  }
}
