package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;

/** Where a host's flat array keeps each pixel of a grid. */
public record PixelOrder(Grid grid, boolean westward, boolean southward, boolean yFastest)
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
    return new PixelOrder(grid, dx < 0, dy < 0, yFastest);
  }

  /** A pixel's position in the array is the sum of its column's and its row's offset. */
  public int columnOffset(int column) {
    return (westward ? grid.nx() - 1 - column : column) * (yFastest ? grid.ny() : 1);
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
        && grid.matches(other.grid);
  }
}
