package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.projection.UserGrid;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.UnreadRaster;
import org.spcrossfit.internal.support.Workers;

/**
 * A map with too many pixels to hold, which is worked out block by block and handed over in bands
 * from the north.
 */
public final class BandedMap {
  private static final int MOST_IN_BAND = 1 << 23;
  private static final int MOST_IN_BLOCK = 1 << 19;

  /** Takes the bands. */
  @FunctionalInterface
  public interface Writer {
    /**
     * Takes one band of rows.
     *
     * @param grid that of the whole map, in the user's coordinates
     * @param firstRow the band's, counted from the north
     * @param values row by row from the north-west
     */
    void write(Grid grid, int firstRow, double[] values);
  }

  private final Plane plane;
  private final Window window;
  private final Grid grid;
  private final Workers workers;

  BandedMap(Domain domain, Window window, Workers workers) {
    this.window = window;
    this.workers = workers;
    plane = domain.plane();
    grid = new UserGrid(plane, domain.finestPixels(window.box())).grid();
  }

  /** {@code rate} gives the values at places on the plane. */
  void write(BinaryOperator<double[]> rate, Writer writer) {
    int height =
        Integer.highestOneBit(Math.max(1, Math.min(UnreadRaster.BLOCK, MOST_IN_BAND / grid.nx())));
    int width = MOST_IN_BLOCK / height;
    for (int top = 0; top < grid.ny(); top += height) {
      int rows = Math.min(height, grid.ny() - top);
      double[] band = new double[rows * grid.nx()];
      Arrays.fill(band, Double.NaN);
      for (int left = 0; left < grid.nx(); left += width) {
        workers.report("writing the map", (top + (double) rows * left / grid.nx()) / grid.ny());
        fill(band, top, left, Math.min(width, grid.nx() - left), rate);
      }
      writer.write(grid, top, band);
    }
  }

  private void fill(double[] band, int top, int left, int columns, BinaryOperator<double[]> rate) {
    workers.checkpoint();
    double[] x = new double[band.length / grid.nx() * columns];
    double[] y = new double[x.length];
    Arrays.setAll(x, k -> grid.centreX(left + k % columns));
    Arrays.setAll(y, k -> grid.centreY(grid.ny() - 1 - top - k / columns));
    double[][] places = plane.from(null, x, y);
    int[] inside =
        IntStream.range(0, x.length)
            .filter(k -> window.contains(places[0][k], places[1][k]))
            .toArray();
    double[] values = rate.apply(Subsets.of(places[0], inside), Subsets.of(places[1], inside));
    for (int k = 0; k < inside.length; k++) {
      band[inside[k] / columns * grid.nx() + left + inside[k] % columns] = values[k];
    }
  }
}
