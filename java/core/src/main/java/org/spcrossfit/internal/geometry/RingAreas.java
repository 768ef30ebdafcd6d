package org.spcrossfit.internal.geometry;

/**
 * The area that rings enclose in each cell of a lattice, by Green's theorem: a piece of boundary
 * adds its rise to every cell on its left, and a part of it to its own. The cost is one step for
 * each cell that the boundary crosses, and one running sum along each row.
 */
final class RingAreas {
  private final Intervals columns;
  private final Intervals rows;
  private final double[] cover;

  RingAreas(Intervals columns, Intervals rows) {
    this.columns = columns;
    this.rows = rows;
    this.cover = new double[columns.size() * rows.size()];
  }

  /** Adds an open ring: anticlockwise for land, clockwise for a hole. It may leave the lattice. */
  RingAreas add(double[] x, double[] y) {
    return add(x, y, 1);
  }

  /** The same, or with a sign of -1 as if the ring ran the other way. */
  RingAreas add(double[] x, double[] y, int sign) {
    for (int i = 0, j = x.length - 1; i < x.length; j = i++) {
      if (y[j] < y[i]) {
        segment(x[j], y[j], x[i], y[i], sign);
      } else if (y[j] > y[i]) {
        segment(x[i], y[i], x[j], y[j], -sign);
      }
    }
    return this;
  }

  /** The areas; a cell within the share {@code noise} of empty or full is made so. Call it once. */
  double[] finish(double noise) {
    int nx = columns.size();
    for (int row = 0; row < rows.size(); row++) {
      double share = 0;
      for (int column = nx - 1; column >= 0; column--) {
        share += cover[row * nx + column];
        double clean = share <= noise ? 0 : share >= 1 - noise ? 1 : share;
        cover[row * nx + column] = clean * (columns.width(column) * rows.width(row));
      }
    }
    return cover;
  }

  private void segment(double xLow, double yLow, double xHigh, double yHigh, int sign) {
    double slope = (xHigh - xLow) / (yHigh - yLow);
    for (int row = rows.nearest(yLow), last = rows.nearest(yHigh); row <= last; row++) {
      double from = Math.max(yLow, rows.edge(row));
      double to = Math.min(yHigh, rows.edge(row + 1));
      if (to > from) {
        double a = xLow + slope * (from - yLow);
        double b = to == yHigh ? xHigh : xLow + slope * (to - yLow);
        withinRow(row, Math.min(a, b), Math.max(a, b), sign * (to - from) / rows.width(row));
      }
    }
  }

  private void withinRow(int row, double left, double right, double rise) {
    if (left == right) {
      piece(row, columns.nearest(left), left, rise);
      return;
    }
    double end = columns.edge(columns.size());
    if (right > end) {
      piece(row, columns.size() - 1, end, rise * (right - Math.max(left, end)) / (right - left));
    }
    for (int column = columns.nearest(left), last = columns.nearest(right);
        column <= last;
        column++) {
      double length = columns.overlap(column, left, right);
      double middle = Math.max(left, columns.edge(column)) + length / 2;
      piece(row, column, middle, rise * length / (right - left));
    }
  }

  private void piece(int row, int column, double x, double rise) {
    double own = Math.max(0, Math.min(1, (x - columns.edge(column)) / columns.width(column)));
    int cell = row * columns.size() + column;
    cover[cell] += own * rise;
    if (column > 0) {
      cover[cell - 1] += (1 - own) * rise;
    }
  }
}
