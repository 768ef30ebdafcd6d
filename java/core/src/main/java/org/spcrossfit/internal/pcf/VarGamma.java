package org.spcrossfit.internal.pcf;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;

/** Offspring scatter as a Gaussian whose variance is gamma, with shape ν + 1 and scale 2 scale². */
final class VarGamma implements FamilyShape {
  private final double nu;
  private final Matern matern;

  VarGamma(double given) {
    nu = Matern.checkedShape(given, -0.25, -0.5, "VarGamma");
    matern = new Matern(2 * nu + 1);
  }

  @Override
  public double nu() {
    return nu;
  }

  @Override
  public double correlation(double distance) {
    return matern.applyAsDouble(distance);
  }

  @Override
  public double area() {
    return 4 * Math.PI * (2 * nu + 1);
  }

  @Override
  public ContinuousSampler offspring(double scale, UniformRandomProvider random) {
    ContinuousSampler variance = AhrensDieterMarsagliaTsangGammaSampler.of(random, nu + 1, 2);
    return () -> scale * Math.sqrt(variance.sample()) * Thomas.rayleigh(random);
  }
}
