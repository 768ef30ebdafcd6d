package org.spcrossfit.internal.answers;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.scales.NonNegativeLeastSquares;
import org.spcrossfit.internal.support.Workers;

/**
 * Draws Gaussian fields on a grid with a given variogram, as a sum of Gaussian components and a
 * nugget. Thread-safe.
 */
final class LikeField {
  /** A frequency with less than this share of the largest amplitude is left out. */
  private static final double NEGLIGIBLE = 1e-5;

  private final Grid grid;
  private final Fourier fourier;
  private final double[] amplitude;

  /** {@code value} is the variogram at each {@code distance}. */
  LikeField(Grid grid, double[] distance, double[] value, Workers workers) {
    this.grid = grid;
    // The field repeats itself, but not within the half that is used.
    fourier = new Fourier(2 * grid.nx(), grid.ny() == 1 ? 1 : 2 * grid.ny(), workers.serial());
    int half = fourier.plane() / fourier.py();
    double[] widths = DoubleStream.concat(DoubleStream.of(0), Arrays.stream(distance)).toArray();
    double[][] columns = new double[widths.length][distance.length];
    double largest = Arrays.stream(value).max().orElse(0);
    double[] scale =
        Arrays.stream(value)
            .map(one -> 1 / Math.max(one, 1e-6 * largest + Double.MIN_NORMAL))
            .toArray();
    for (int k = 0; k < widths.length; k++) {
      double width = widths[k];
      Arrays.setAll(
          columns[k], i -> -Math.expm1(-0.5 * Math.pow(distance[i] / width, 2)) * scale[i]);
    }
    double[] amounts =
        distance.length == 0
            ? new double[1]
            : NonNegativeLeastSquares.solve(columns, Matrices.product(value, scale));
    double[] power = new double[fourier.plane()];
    for (int k = 0; k < widths.length; k++) {
      double[] alongX = spectrum(fourier.px(), widths[k] / grid.dx());
      double[] alongY = spectrum(fourier.py(), widths[k] / grid.dy());
      for (int at = 0; at < power.length && amounts[k] > 0; at++) {
        power[at] += amounts[k] * alongY[at / half] * alongX[at % half];
      }
    }
    double least = NEGLIGIBLE * NEGLIGIBLE * Arrays.stream(power).max().orElse(0);
    double size = (double) fourier.px() * fourier.py();
    amplitude = new double[power.length];
    // At either end of a line only the real part counts, so it carries the whole of the power.
    Arrays.setAll(
        amplitude,
        at ->
            power[at] > least
                ? size * Math.sqrt(power[at] / (at % half == 0 || at % half == half - 1 ? 1 : 2))
                : 0);
  }

  /** That of a Gaussian correlation round a circle of so many cells. It sums to 1. */
  private static double[] spectrum(int cells, double width) {
    double[] spectrum =
        IntStream.range(0, cells)
            .mapToDouble(
                k -> Math.exp(-2 * Math.pow(Math.PI * width * Math.min(k, cells - k) / cells, 2)))
            .toArray();
    double total = Arrays.stream(spectrum).sum();
    return Arrays.stream(spectrum).map(value -> value / total).toArray();
  }

  double[] draw(ContinuousSampler normal) {
    double[] spectrum = new double[2 * amplitude.length];
    for (int at = 0; at < amplitude.length; at++) {
      if (amplitude[at] > 0) {
        spectrum[2 * at] = amplitude[at] * normal.sample();
        spectrum[2 * at + 1] = amplitude[at] * normal.sample();
      }
    }
    return fourier.inverse(spectrum, grid.nx(), grid.ny());
  }
}
