package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.spcrossfit.api.PixelSource;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.support.Workers;

/**
 * A raster that stays in its file, and is read only at a scheme's sites. Its {@link Layer} has a
 * coarse grid on the same box, which is all that placing it and laying out cells needs.
 */
public record UnreadRaster(int nx, int ny, PixelSource source) implements Serializable {
  /** Pixels along a block's side. A file's tiles usually divide it. */
  public static final int BLOCK = 512;

  private static final int COARSE_SIDE = 1024;

  /** The work of one request, in pixels, where visiting a block counts as {@link #BLOCK_COST}. */
  private static final int REQUEST = 1 << 20;

  private static final int BLOCK_COST = 1 << 12;

  /** The coarse grid, from the raster's own x0, y0, dx and dy. */
  PixelOrder coarse(String name, double[] frame) {
    if (nx < 1 || ny < 1 || frame.length != 4) {
      return PixelOrder.of(name, frame, nx, ny, false); // Which refuses it.
    }
    double each = Math.ceil(Math.max(nx, ny) / (double) COARSE_SIDE);
    int columns = (int) Math.ceil(nx / each);
    int rows = (int) Math.ceil(ny / each);
    return PixelOrder.of(
        name,
        new double[] {frame[0], frame[1], frame[2] * nx / columns, frame[3] * ny / rows},
        columns,
        rows,
        false);
  }

  /** The raster's own pixels, on the coarse grid's box. They may be too many to number. */
  public Grid fine(PixelOrder coarse) {
    Grid grid = coarse.grid();
    double dx = grid.dx() * grid.nx() / nx;
    // A raster round the globe was opened at an edge of the coarse grid, which need not be one of
    // its own.
    double x0 = grid.x0() - Math.IEEEremainder(coarse.turn() * grid.dx(), dx);
    return new Grid(x0, grid.y0(), dx, grid.dy() * grid.ny() / ny, nx, ny);
  }

  /**
   * The values at some places, in the coordinates of the coarse grid. Those beyond it take the
   * nearest pixel.
   */
  double[] read(String name, PixelOrder coarse, double[] x, double[] y, Workers workers) {
    Grid grid = fine(coarse);
    Intervals columns = grid.columns();
    Intervals rows = grid.rows();
    int turn = (int) Math.rint(coarse.turn() * coarse.grid().dx() / grid.dx());
    int[] column = new int[x.length];
    int[] row = new int[x.length];
    int[] block = new int[x.length];
    int across = 1 + (nx - 1) / BLOCK;
    for (int i = 0; i < x.length; i++) {
      int east = (nearest(columns, x[i]) + turn) % nx;
      int north = nearest(rows, y[i]);
      column[i] = coarse.westward() ? nx - 1 - east : east;
      row[i] = coarse.southward() ? ny - 1 - north : north;
      block[i] = row[i] / BLOCK * across + column[i] / BLOCK;
    }
    double[] values = new double[x.length];
    IntStream.Builder request = IntStream.builder();
    int[][] byBlock = Subsets.members(block, Math.multiplyExact(across, 1 + (ny - 1) / BLOCK));
    for (int b = 0, work = 0, done = 0; b < byBlock.length; b++) {
      Arrays.stream(byBlock[b]).forEach(request);
      work += byBlock[b].length == 0 ? 0 : BLOCK_COST + byBlock[b].length;
      done += byBlock[b].length;
      if (work >= REQUEST || (work > 0 && done == x.length)) {
        workers.checkpoint();
        fill(name, request.build().toArray(), column, row, values);
        workers.report("reading " + name, (double) done / x.length);
        request = IntStream.builder();
        work = 0;
      }
    }
    return values;
  }

  private static int nearest(Intervals axis, double value) {
    return Math.max(
        0, axis.locate(Math.max(axis.edge(0), Math.min(axis.edge(axis.size()), value))));
  }

  private synchronized void fill(
      String name, int[] sites, int[] column, int[] row, double[] values) {
    double[] read = source.read(Subsets.of(column, sites), Subsets.of(row, sites));
    if (read.length != sites.length) {
      throw input("The raster %s gave %,d values for %,d pixels.", name, read.length, sites.length);
    }
    for (int k = 0; k < sites.length; k++) {
      values[sites[k]] = Double.isFinite(read[k]) ? read[k] : Double.NaN;
    }
  }
}
