package org.spcrossfit.internal.pcf;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.spcrossfit.internal.choice.FieldCorrelation;

/**
 * The field of a log-Gaussian Cox process, on spatstat's scales: exp(-x), exp(-x²) or Matérn's
 * M(√(2ν) x).
 */
final class LogGaussian implements FamilyShape {
  private final FieldCorrelation covariance;
  private final double nu;
  private final Matern matern;

  LogGaussian(FieldCorrelation covariance, double given) {
    this.covariance = covariance;
    boolean shaped = covariance == FieldCorrelation.MATERN;
    nu = shaped ? Matern.checkedShape(given, 1, 0, "a Matérn covariance") : Double.NaN;
    matern = shaped ? new Matern(nu) : null;
  }

  @Override
  public double nu() {
    return nu;
  }

  @Override
  public double correlation(double distance) {
    return switch (covariance) {
      case EXPONENTIAL -> Math.exp(-distance);
      case GAUSSIAN -> Math.exp(-distance * distance);
      case MATERN -> matern.applyAsDouble(Math.sqrt(2 * nu) * distance);
    };
  }

  @Override
  public double area() {
    return covariance == FieldCorrelation.GAUSSIAN ? Math.PI : 2 * Math.PI;
  }

  @Override
  public ContinuousSampler offspring(double scale, UniformRandomProvider random) {
    throw new IllegalStateException("An LGCP has no parents");
  }
}
