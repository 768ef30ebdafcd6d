package org.spcrossfit.internal.scales;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * The bands of frequency and the components of g - 1 on one grid. Time is a grid of one row.
 *
 * <p>A <em>kernel</em> holds an even function at the lags 0 to nx - 1 and 0 to ny - 1, with x
 * fastest. Its <em>gain</em> is its spectrum, on a grid padded so that no lag wraps round.
 */
final class Octaves {
  private final Grid grid;
  private final double side;
  private final boolean withConstant;
  private final int bands;
  private final Fourier fourier;

  /** Each frequency's log₂ of its cycles along the side, kept between the first and last band. */
  private final double[] octave;

  /**
   * @param side the length across which the first band has one cycle
   * @param withConstant whether the first component is the same at every lag
   */
  Octaves(Grid grid, double side, boolean withConstant, Workers workers) {
    this.grid = grid;
    this.side = side;
    this.withConstant = withConstant;
    bands = bands(grid, side);
    fourier = new Fourier(2 * grid.nx(), grid.ny() == 1 ? 1 : 2 * grid.ny(), workers);
    octave = new double[fourier.plane()];
    int half = fourier.plane() / fourier.py();
    double finest = Math.scalb(1.0, 2 * (bands - 1));
    for (int j = 0; j <= fourier.py() / 2; j++) {
      double fy = side * j / (fourier.py() * grid.dy());
      for (int i = 0; i < half; i++) {
        double fx = side * i / (fourier.px() * grid.dx());
        double squared = Math.max(1, fx * fx + fy * fy);
        octave[j * half + i] = squared >= finest ? bands - 1 : Math.log(squared) / Math.log(4);
      }
      System.arraycopy(octave, j * half, octave, (fourier.py() - j) % fourier.py() * half, half);
    }
  }

  /** A single cell, whose one band and one component are both 1. */
  static Octaves point(Workers workers) {
    return new Octaves(new Grid(0, 0, 1, 1, 1, 1), 1, false, workers);
  }

  static int bands(Grid grid, double side) {
    double cell = Math.max(grid.dx(), grid.dy());
    return (int) Math.max(1, Math.round(Math.log(side / cell) / Math.log(2)));
  }

  /** The standard deviation of a Gaussian component; the first is the widest. */
  static double width(double side, int gaussian) {
    return Math.scalb(side, -2 - gaussian);
  }

  Grid grid() {
    return grid;
  }

  Fourier fourier() {
    return fourier;
  }

  int bands() {
    return bands;
  }

  /** The constant if there is one, then a Gaussian for each band but one, and last the nugget. */
  int components() {
    return bands + (withConstant ? 1 : 0);
  }

  /** Bands are triangles in log frequency, an octave apart, that sum to 1. */
  double[] bandGain(int band) {
    double[] gain = new double[octave.length];
    for (int f = 0; f < gain.length; f++) {
      gain[f] = Math.max(0, 1 - Math.abs(octave[f] - band));
    }
    return gain;
  }

  /** The sum of a spectrum in each band. */
  double[] byBand(double[] spectrum) {
    double[] sums = new double[bands + 1];
    for (int f = 0; f < spectrum.length; f++) {
      int below = (int) octave[f];
      double upper = (octave[f] - below) * spectrum[f];
      sums[below] += spectrum[f] - upper;
      sums[below + 1] += upper;
    }
    return Arrays.copyOf(sums, bands);
  }

  double[] bandKernel(int band) {
    return kernel(bandGain(band));
  }

  double[] componentKernel(int component) {
    double[] kernel = new double[grid.size()];
    int gaussian = component - (withConstant ? 1 : 0);
    if (gaussian < 0) {
      Arrays.fill(kernel, 1);
    } else if (gaussian == bands - 1) {
      kernel[0] = 1;
    } else {
      addGaussian(kernel, grid, width(side, gaussian), 1);
    }
    return kernel;
  }

  /** Adds height × exp(-r² / 2 width²) to a kernel on a grid. */
  static void addGaussian(double[] kernel, Grid grid, double width, double height) {
    double[] alongX = bell(grid.nx(), grid.dx() / width);
    double[] alongY = bell(grid.ny(), grid.dy() / width);
    for (int j = 0; j < alongY.length; j++) {
      for (int i = 0; i < alongX.length; i++) {
        kernel[j * grid.nx() + i] += height * alongY[j] * alongX[i];
      }
    }
  }

  /** It stops at nine deviations, where it is below rounding. */
  private static double[] bell(int lags, double step) {
    double[] values = new double[(int) Math.min(lags, 9 / step + 1)];
    Arrays.setAll(values, i -> Math.exp(-0.5 * (i * step) * (i * step)));
    return values;
  }

  double[] gain(double[] kernel) {
    return fourier.evenSpectrum(Products.rows(kernel, grid.ny()));
  }

  double[] kernel(double[] gain) {
    double[][] quadrant = fourier.evenInverse(gain, grid.nx() - 1, grid.ny() - 1);
    double[] kernel = new double[grid.size()];
    for (int j = 0; j < grid.ny(); j++) {
      System.arraycopy(quadrant[j], 0, kernel, j * grid.nx(), grid.nx());
    }
    return kernel;
  }

  /**
   * The gain with Parseval's factors: its product with a map's power sums to Σ a(u) c(u - v) a(v).
   */
  double[] weighted(double[] gain) {
    int half = fourier.plane() / fourier.py();
    double once = 1.0 / fourier.px() / fourier.py();
    double[] weighted = new double[gain.length];
    for (int line = 0; line < gain.length; line += half) {
      // A stored frequency stands for its mirror image too, unless it is at either end of a line.
      for (int i = 0; i < half; i++) {
        weighted[line + i] = gain[line + i] * (i == 0 || i == half - 1 ? once : 2 * once);
      }
    }
    return weighted;
  }

  /**
   * From a map's power, Σ a(u) a(v) over the pairs at each lag of a kernel, in either direction.
   */
  double[] pairsByLag(double[] power) {
    double[] pairs = kernel(power);
    for (int j = 0; j < grid.ny(); j++) {
      for (int i = 0; i < grid.nx(); i++) {
        pairs[j * grid.nx() + i] *= (i == 0 ? 1 : 2) * (j == 0 ? 1 : 2);
      }
    }
    return pairs;
  }

  /** The position in a kernel of the lag between two cells. */
  int lag(int cell, int other) {
    int nx = grid.nx();
    return Math.abs(cell / nx - other / nx) * nx + Math.abs(cell % nx - other % nx);
  }
}
