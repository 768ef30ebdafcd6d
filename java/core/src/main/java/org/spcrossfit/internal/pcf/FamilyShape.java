package org.spcrossfit.internal.pcf;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.choice.FieldCorrelation;

/** What sets one family of clusters apart: the shape of its pair correlation at unit scale. */
sealed interface FamilyShape permits Thomas, MatClust, Cauchy, VarGamma, LogGaussian {
  /** The correlation at a distance, which is 1 at 0. */
  double correlation(double distance);

  /** Its integral over the plane. */
  double area();

  /** The shape parameter; NaN if the family has none. */
  default double nu() {
    return Double.NaN;
  }

  /** Draws how far an offspring lies from its parent. */
  ContinuousSampler offspring(double scale, UniformRandomProvider random);

  /** {@code covariance} is read only for an LGCP. A NaN {@code nu} means the default. */
  static FamilyShape of(FamilyName name, FieldCorrelation covariance, double nu) {
    return switch (name) {
      case THOMAS -> new Thomas();
      case MAT_CLUST -> new MatClust();
      case CAUCHY -> new Cauchy();
      case VAR_GAMMA -> new VarGamma(nu);
      case LGCP -> new LogGaussian(covariance, nu);
      case POISSON -> throw new IllegalArgumentException("A Poisson process has no clusters");
    };
  }
}
