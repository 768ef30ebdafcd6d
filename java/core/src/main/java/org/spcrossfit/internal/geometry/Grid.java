package org.spcrossfit.internal.geometry;

import java.io.Serializable;

/** A pixel lattice with its south-west corner at (x0, y0). Pixel numbers run along x first. */
public record Grid(double x0, double y0, double dx, double dy, int nx, int ny)
    implements Serializable {
  public int size() {
    return nx * ny;
  }

  public double centreX(int column) {
    return x0 + (column + 0.5) * dx;
  }

  public double centreY(int row) {
    return y0 + (row + 0.5) * dy;
  }
}
