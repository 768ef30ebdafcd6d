package org.spcrossfit.internal.pcf;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;

/** Offspring scatter with the heavy tail of a Cauchy distribution in the plane. */
final class Cauchy implements FamilyShape {

  @Override
  public double correlation(double distance) {
    double base = 1 + distance * distance / 4;
    return 1 / (base * Math.sqrt(base));
  }

  @Override
  public double area() {
    return 8 * Math.PI;
  }

  @Override
  public ContinuousSampler offspring(double scale, UniformRandomProvider random) {
    return () -> scale * Math.sqrt(Math.pow(1 - random.nextDouble(), -2) - 1);
  }
}
