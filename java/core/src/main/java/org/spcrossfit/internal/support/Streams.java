package org.spcrossfit.internal.support;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;

/** Independent random streams from one seed, so that no result depends on the order of work. */
public final class Streams {
  private Streams() {}

  /** Stream number {@code index} for the named purpose. */
  public static UniformRandomProvider of(long seed, String purpose, long index) {
    long key = new SplitMix64(seed).nextLong() ^ purpose.hashCode();
    SplitMix64 mixer = new SplitMix64(new SplitMix64(key).nextLong() ^ index);
    return new XoShiRo256PlusPlus(
        mixer.nextLong(), mixer.nextLong(), mixer.nextLong(), mixer.nextLong());
  }
}
