package org.spcrossfit.internal.geometry;

import java.io.Serializable;
import org.spcrossfit.internal.support.Bundle;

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

  /** xmin, ymin, xmax, ymax. */
  public double[] box() {
    return new double[] {x0, y0, x0 + nx * dx, y0 + ny * dy};
  }

  /** As {@link Window#stretched}. */
  public Grid stretched(double shift, double across, double up) {
    return new Grid(shift + across * x0, up * y0, across * dx, up * dy, nx, ny);
  }

  public Intervals columns() {
    return Intervals.regular(x0, dx, nx);
  }

  public Intervals rows() {
    return Intervals.regular(y0, dy, ny);
  }

  /** The pixel that holds a point, or -1. On an edge, the even column or row takes it. */
  public int pixelOf(double x, double y) {
    int column = step(x, x0, dx, nx);
    int row = step(y, y0, dy, ny);
    return column < 0 || row < 0 ? -1 : row * nx + column;
  }

  /** Whether the two differ only by rounding. */
  public boolean matches(Grid other) {
    double[] mine = box();
    double[] theirs = other.box();
    for (int k = 0; k < 4; k++) {
      if (Math.abs(mine[k] - theirs[k]) > Intervals.SAME_EDGE * (k % 2 == 0 ? dx : dy)) {
        return false;
      }
    }
    return nx == other.nx && ny == other.ny;
  }

  private static int step(double value, double start, double width, int count) {
    double position = (value - start) / width;
    double near = Intervals.tolerance(width, start, start + count * width) / width;
    if (!(position >= -near && position <= count + near)) {
      return -1;
    }
    int above = (int) (position + near);
    boolean tie = position - above <= near;
    return Math.min(count - 1, tie ? above & ~1 : above);
  }

  /** As a host reads a map. */
  public Bundle toBundle() {
    return new Bundle().put("grid", x0, y0, dx, dy).putInts("dim", nx, ny);
  }
}
