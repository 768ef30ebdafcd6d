package org.spcrossfit.internal.lattice;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.apache.commons.math3.special.Erf;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.support.Workers;

/** Kernel smoothing of pixel values. */
public final class MapSmoothing {
  private static final int REACH = 7;

  private MapSmoothing() {}

  /** The convolution with a Gaussian kernel of unit sum, taking values off the grid as 0. */
  public static double[] gaussian(Grid grid, double[] pixelValues, double sigma) {
    if (!(sigma > 0) || Double.isInfinite(sigma)) {
      throw input("sigma must be a positive number, but is %s.", sigma);
    }
    double[] alongX = weights(sigma / grid.dx(), grid.nx());
    double[] alongY = weights(sigma / grid.dy(), grid.ny());
    double[][] quadrant = new double[alongY.length][alongX.length];
    for (int j = 0; j < alongY.length; j++) {
      for (int i = 0; i < alongX.length; i++) {
        quadrant[j][i] = alongY[j] * alongX[i];
      }
    }
    Fourier fourier =
        new Fourier(grid.nx() + alongX.length, grid.ny() + alongY.length, new Workers(1));
    return fourier.convolve(pixelValues, grid.nx(), grid.ny(), fourier.evenSpectrum(quadrant));
  }

  /** The normal probability of each pixel, from the centre outwards. */
  private static double[] weights(double sigma, int pixels) {
    double[] weights = new double[WorkingGrids.steps(REACH * sigma, 1, pixels - 1) + 1];
    double unit = sigma * Math.sqrt(2);
    for (int i = 0; i < weights.length; i++) {
      weights[i] = Erf.erf((i - 0.5) / unit, (i + 0.5) / unit) / 2;
    }
    return weights;
  }
}
