package org.spcrossfit.internal.pcf;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;

/** Offspring scatter round their parent as a Gaussian whose standard deviation is the scale. */
final class Thomas implements FamilyShape {

  @Override
  public double correlation(double distance) {
    return Math.exp(-distance * distance / 4);
  }

  @Override
  public double area() {
    return 4 * Math.PI;
  }

  @Override
  public ContinuousSampler offspring(double scale, UniformRandomProvider random) {
    return () -> scale * rayleigh(random);
  }

  /** The length of a standard Gaussian vector in the plane. */
  static double rayleigh(UniformRandomProvider random) {
    return Math.sqrt(-2 * Math.log(1 - random.nextDouble()));
  }
}
