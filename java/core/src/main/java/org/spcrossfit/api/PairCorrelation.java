package org.spcrossfit.api;

/** A stationary, isotropic pair correlation. It must be safe to call from several threads. */
@FunctionalInterface
public interface PairCorrelation {
  /** g at a distance and a time lag, neither negative. The lag is 0 for a spatial pattern. */
  double at(double distance, double lag);
}
