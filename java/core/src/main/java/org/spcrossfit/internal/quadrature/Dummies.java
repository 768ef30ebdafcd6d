package org.spcrossfit.internal.quadrature;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.spcrossfit.api.Options;

/**
 * A random dummy process, pooled over replicates. It proposes points in independent blocks, and
 * those outside the support are thinned away, which leaves its density unchanged inside.
 */
interface Dummies {
  /** The proposals in a block; each block has its own random stream. */
  int BLOCK = 16_384;

  /** Receives proposals; {@code stratum} is -1 if there are no strata. */
  @FunctionalInterface
  interface Proposals {
    void offer(double x, double y, double t, int stratum);
  }

  /** The expected number of proposals. */
  double proposals();

  void propose(int block, UniformRandomProvider random, Proposals sink);

  /** The expected number of points per unit of area or volume. */
  double density(int cell, double t);

  /** False where the density is zero, which a proposal can reach only across an edge. */
  default boolean reaches(int cell, double t) {
    return true;
  }

  default boolean stratified() {
    return false;
  }

  default int blocks() {
    return (int) Math.ceil(proposals() / BLOCK);
  }

  /** A block's Poisson share of the proposals. All blocks but the last have a fixed mean. */
  default int poissonCount(int block, UniformRandomProvider random) {
    double mean = Math.min(BLOCK, proposals() - (double) block * BLOCK);
    // The sampler branches on the mean's whole part, which rounding alone must not change.
    return PoissonSampler.of(random, mean + 1e-4).sample();
  }

  /** The number that the user asked for, or four for each event but at least {@code fewest}. */
  static double count(Options options, EventsInCells events, int fewest) {
    return options.dummyCount() > 0 ? options.dummyCount() : Math.max(fewest, 4.0 * events.size());
  }
}
