package org.spcrossfit.internal.pcf;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;

/**
 * Offspring are uniform in a disc whose radius is the scale, so g - 1 is the overlap of two discs.
 */
final class MatClust implements FamilyShape {

  @Override
  public double correlation(double distance) {
    double t = distance / 2;
    return t >= 1 ? 0 : 2 / Math.PI * (Math.acos(t) - t * Math.sqrt(1 - t * t));
  }

  @Override
  public double area() {
    return Math.PI;
  }

  @Override
  public ContinuousSampler offspring(double scale, UniformRandomProvider random) {
    return () -> scale * Math.sqrt(random.nextDouble());
  }
}
