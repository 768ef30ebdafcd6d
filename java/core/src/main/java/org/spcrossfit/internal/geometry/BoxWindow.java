package org.spcrossfit.internal.geometry;

import java.util.List;

/** A rectangle with sides along the axes. */
record BoxWindow(double x0, double y0, double x1, double y1) implements Window {
  /** A point within this share of the window's size from its boundary is on it. */
  private static final double ON_BOUNDARY = 1e-9;

  /** How far outside a window with this box rounding may put a point of its boundary. */
  static double slack(double x0, double y0, double x1, double y1) {
    double size = Math.max(x1 - x0, y1 - y0);
    return ON_BOUNDARY * size + 8 * Math.ulp(size + Math.max(Math.abs(x0), Math.abs(y0)));
  }

  @Override
  public double[] box() {
    return new double[] {x0, y0, x1, y1};
  }

  @Override
  public double area() {
    return (x1 - x0) * (y1 - y0);
  }

  @Override
  public boolean contains(double x, double y) {
    if (x >= x0 && x <= x1 && y >= y0 && y <= y1) {
      return true;
    }
    double slack = slack(x0, y0, x1, y1);
    return x >= x0 - slack && x <= x1 + slack && y >= y0 - slack && y <= y1 + slack;
  }

  @Override
  public double[] cellAreas(Intervals columns, Intervals rows) {
    double[] widths = overlaps(columns, x0, x1);
    double[] heights = overlaps(rows, y0, y1);
    double[] areas = new double[widths.length * heights.length];
    for (int row = 0; row < heights.length; row++) {
      for (int column = 0; column < widths.length; column++) {
        areas[row * widths.length + column] = widths[column] * heights[row];
      }
    }
    return areas;
  }

  @Override
  public double areaWithin(double[] x, double[] y) {
    return new RingAreas(Intervals.halfOpen(x0, x1), Intervals.halfOpen(y0, y1))
        .add(x, y)
        .finish(0)[0];
  }

  @Override
  public List<double[][]> rings() {
    return List.<double[][]>of(new double[][] {{x0, x1, x1, x0}, {y0, y0, y1, y1}});
  }

  private static double[] overlaps(Intervals axis, double from, double to) {
    double[] ends = axis.snap(new double[] {from, to}, Intervals.ON_EDGE);
    double[] lengths = new double[axis.size()];
    for (int i = 0; i < lengths.length; i++) {
      lengths[i] = axis.overlap(i, ends[0], ends[1]);
    }
    return lengths;
  }
}
