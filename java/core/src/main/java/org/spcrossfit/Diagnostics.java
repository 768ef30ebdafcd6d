package org.spcrossfit;

import org.spcrossfit.internal.pipeline.Inspector;

/** Checks of a fit: its K function beside the data's, and its residuals. */
public final class Diagnostics {
  private final Inspector.Diagnostics checks;

  Diagnostics(Inspector.Diagnostics checks) {
    this.checks = checks;
  }

  /** The distances at which K is given. */
  public double[] distances() {
    return checks.k().r().clone();
  }

  /** The inhomogeneous K function of the events. */
  public double[] empiricalK() {
    return checks.k().empirical().clone();
  }

  /** That of the fitted pair correlation. */
  public double[] fittedK() {
    return checks.k().fitted().clone();
  }

  /** That of a Poisson process. */
  public double[] poissonK() {
    return checks.k().poisson().clone();
  }

  /** Observed less expected events in each pixel. */
  public Raster residuals() {
    return new Raster(checks.grid(), checks.residual());
  }

  /** The residuals for unit area, averaged with a Gaussian kernel. */
  public Raster smoothedResiduals() {
    return new Raster(checks.grid(), checks.smoothed());
  }

  /** That kernel's standard deviation. */
  public double sigma() {
    return checks.sigma();
  }
}
