package org.spcrossfit.internal.pairsum;

import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.support.Workers;

/**
 * Fourier transforms of maps, with a border of zeros so that nothing wraps round.
 *
 * <p>Spectra of maps on a grid, padded for kernels of some reach. A small grid is unrolled into one
 * line, with the padding between its rows: lags keep their meaning, and one transform of a few
 * hundred values is several times as fast as dozens of very short ones.
 */
final class PaddedPlane {
  private static final int LONGEST_LINE = 2048;

  private final Grid grid;
  private final int width;
  private final boolean unrolled;
  private final Fourier fourier;

  PaddedPlane(Grid grid, int lagsX, int lagsY, Workers workers) {
    this.grid = grid;
    width = grid.nx() + lagsX;
    int height = grid.ny() + lagsY;
    unrolled = (long) width * height <= LONGEST_LINE;
    fourier =
        unrolled
            ? new Fourier(Integer.highestOneBit(2 * width * height - 1), 1, workers)
            : new Fourier(width, height, workers);
  }

  Fourier fourier() {
    return fourier;
  }

  /** The spectra of {@code count} of the maps that follow each other in the values. */
  double[] spectra(double[] maps, int first, int count, Workers workers) {
    if (!unrolled) {
      return fourier.on(workers).forward(maps, grid.nx(), grid.ny(), first, count);
    }
    double[] lines = new double[count * grid.ny() * width];
    for (int row = 0; row < count * grid.ny(); row++) {
      System.arraycopy(maps, (first * grid.ny() + row) * grid.nx(), lines, row * width, grid.nx());
    }
    return fourier.on(workers).forward(lines, grid.ny() * width, 1, 0, count);
  }

  /** The real spectrum of a kernel that is even in x and y, from its first quadrant. */
  double[] evenSpectrum(double[][] quadrant) {
    if (!unrolled) {
      return fourier.evenSpectrum(quadrant);
    }
    double[] line = new double[(quadrant.length - 1) * width + quadrant[0].length];
    for (int j = 0; j < quadrant.length; j++) {
      for (int i = 0; i < quadrant[j].length; i++) {
        line[j * width + i] = quadrant[j][i];
        line[Math.abs(j * width - i)] = quadrant[j][i];
      }
    }
    return fourier.evenSpectrum(new double[][] {line});
  }
}
