package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Where a host's flat array keeps each pixel of a grid.
 *
 * @param turn for a raster round the whole globe, how many of its western columns lie in the grid's
 *     east
 */
public record PixelOrder(Grid grid, boolean westward, boolean southward, boolean yFastest, int turn)
    implements Serializable {
  /**
   * Reads a host's description of the raster called {@code name}.
   *
   * @param frame x0, y0, dx, dy: the outer corner of the first pixel, and steps of either sign
   */
  public static PixelOrder of(String name, double[] frame, int nx, int ny, boolean yFastest) {
    if (frame.length != 4
        || !Arrays.stream(frame).allMatch(Double::isFinite)
        || frame[2] == 0
        || frame[3] == 0) {
      throw input(
          "The grid of %s needs a finite corner and a pixel size that is not zero, but has"
              + " x0, y0, dx, dy = %s.",
          name, Arrays.toString(frame));
    }
    if (nx < 1 || ny < 1 || (long) nx * ny > Integer.MAX_VALUE) {
      throw input(
          "The grid of %s has %d by %d pixels. It must have at least one and at most %,d.",
          name, nx, ny, Integer.MAX_VALUE);
    }
    double dx = frame[2];
    double dy = frame[3];
    double west = Math.min(frame[0], frame[0] + nx * dx);
    double south = Math.min(frame[1], frame[1] + ny * dy);
    Grid grid = new Grid(west, south, Math.abs(dx), Math.abs(dy), nx, ny);
    return new PixelOrder(grid, dx < 0, dy < 0, yFastest, 0);
  }

  /** As {@link Window#stretched}. */
  public PixelOrder stretched(double shift, double across, double up) {
    return new PixelOrder(grid.stretched(shift, across, up), westward, southward, yFastest, turn);
  }

  /**
   * A raster round the whole globe, opened at another meridian, so that it is centred on this one.
   */
  public PixelOrder centredOn(double longitude) {
    int columns = (int) Math.rint((longitude - grid.x0()) / grid.dx() - grid.nx() / 2.0);
    return new PixelOrder(
        grid.stretched(columns * grid.dx(), 1, 1),
        westward,
        southward,
        yFastest,
        Math.floorMod(turn + columns, grid.nx()));
  }

  /** A pixel's position in the array is the sum of its column's and its row's offset. */
  public int columnOffset(int column) {
    int stored = (column + turn) % grid.nx();
    return (westward ? grid.nx() - 1 - stored : stored) * (yFastest ? grid.ny() : 1);
  }

  public int rowOffset(int row) {
    return (southward ? grid.ny() - 1 - row : row) * (yFastest ? 1 : grid.nx());
  }

  /** The position in the array of a pixel of {@link #grid()}. */
  public int position(int pixel) {
    return columnOffset(pixel % grid.nx()) + rowOffset(pixel / grid.nx());
  }

  /** Whether the two differ only by rounding. */
  public boolean matches(PixelOrder other) {
    return westward == other.westward
        && southward == other.southward
        && yFastest == other.yFastest
        && turn == other.turn
        && grid.matches(other.grid);
  }
}
