package org.spcrossfit.internal.model;

import java.util.Arrays;

/**
 * The nuisance η on each row, and how it would change with θ.
 *
 * <p>The nuisance as a function of θ, by its tangent: a level η and a slope ν = ∂η/∂θ on each row.
 */
@FunctionalInterface
public interface NuisanceCurve {
  /** The same η on every row, whatever θ. */
  static NuisanceCurve constant(double eta) {
    return block -> Arrays.fill(block.eta, eta);
  }

  /** Fills {@link Block#eta}. */
  void level(Block block);

  /** Fills {@link Block#slope}. */
  default void slope(Block block) {
    for (double[] slope : block.slope) {
      Arrays.fill(slope, 0);
    }
  }

  /** This curve further along its tangent. Its level fills the block's slope as well. */
  default NuisanceCurve moved(double[] from, double[] to) {
    return block -> {
      level(block);
      slope(block);
      for (int j = 0; j < from.length; j++) {
        double step = to[j] - from[j];
        double[] slope = block.slope[j];
        for (int i = 0; i < block.size; i++) {
          block.eta[i] += step * slope[i];
        }
      }
    };
  }
}
