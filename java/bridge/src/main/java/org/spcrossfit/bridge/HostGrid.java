package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.spcrossfit.internal.support.Bundle;

/** How a host's flat array lies on the map; {@code grid} is x0, y0, dx, dy. */
@SuppressWarnings("ArrayRecordComponent")
record HostGrid(double[] grid, int nx, int ny, boolean yFastest) {
  /** From the entries grid, dim and y_fastest. */
  static HostGrid of(Bundle part) {
    double[] grid = part.doubles("grid");
    int[] dim = part.ints("dim");
    if (grid.length != 4 || dim.length != 2) {
      throw input("A grid needs x0, y0, dx and dy, and its numbers of columns and rows.");
    }
    return new HostGrid(grid, dim[0], dim[1], part.flag("y_fastest"));
  }
}
