package org.spcrossfit.internal.geometry;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** A union of closed cells. Its box is the whole lattice, as in spatstat. */
final class MaskWindow implements Window {
  private static final long serialVersionUID = 1L;

  private final Intervals columns;
  private final Intervals rows;
  private final BitSet inside;
  private final Grid lattice;
  private final double area;

  MaskWindow(Intervals columns, Intervals rows, BitSet inside, Grid lattice) {
    this.columns = columns;
    this.rows = rows;
    this.inside = inside;
    this.lattice = lattice;
    int nx = columns.size();
    this.area = inside.stream().mapToDouble(i -> columns.width(i % nx) * rows.width(i / nx)).sum();
  }

  @Override
  public double[] box() {
    return new double[] {
      columns.edge(0), rows.edge(0), columns.edge(columns.size()), rows.edge(rows.size())
    };
  }

  @Override
  public double area() {
    return area;
  }

  @Override
  public boolean contains(double x, double y) {
    int column = columns.locate(x);
    int row = rows.locate(y);
    if (column < 0 || row < 0) {
      return false;
    }
    int nextColumn = columns.across(column, x);
    int nextRow = rows.across(row, y);
    return has(column, row)
        || has(nextColumn, row)
        || has(column, nextRow)
        || has(nextColumn, nextRow);
  }

  @Override
  public double[] cellAreas(Intervals otherColumns, Intervals otherRows) {
    double[] xs = otherColumns.snap(columns.edges(), Intervals.SAME_EDGE);
    double[] ys = otherRows.snap(rows.edges(), Intervals.SAME_EDGE);
    int nx = otherColumns.size();
    double[] areas = new double[nx * otherRows.size()];
    double[] widths = new double[nx];
    for (int row = 0; row < rows.size(); row++) {
      coveredWidths(row, xs, otherColumns, widths);
      for (int j = otherRows.nearest(ys[row]); j <= otherRows.nearest(ys[row + 1]); j++) {
        double height = otherRows.overlap(j, ys[row], ys[row + 1]);
        for (int i = 0; i < nx && height > 0; i++) {
          areas[j * nx + i] += widths[i] * height;
        }
      }
    }
    return areas;
  }

  @Override
  public double areaWithin(double[] x, double[] y) {
    DoubleSummaryStatistics xs = Arrays.stream(x).summaryStatistics();
    DoubleSummaryStatistics ys = Arrays.stream(y).summaryStatistics();
    Intervals near = columns.part(xs.getMin(), xs.getMax());
    double[] areas = new RingAreas(near, rows.part(ys.getMin(), ys.getMax())).add(x, y).finish(0);
    int west = columns.nearest(xs.getMin());
    int south = rows.nearest(ys.getMin());
    double total = 0;
    for (int k = 0; k < areas.length; k++) {
      total += has(west + k % near.size(), south + k / near.size()) ? areas[k] : 0;
    }
    return total;
  }

  @Override
  public Window stretched(double shift, double across, double up) {
    Grid grid = lattice.stretched(shift, across, up);
    return new MaskWindow(grid.columns(), grid.rows(), inside, grid);
  }

  @Override
  public Grid lattice() {
    return lattice;
  }

  @Override
  public List<double[][]> rings() {
    return List.of();
  }

  private void coveredWidths(int row, double[] xs, Intervals other, double[] widths) {
    Arrays.fill(widths, 0);
    BitSet line = inside.get(row * columns.size(), (row + 1) * columns.size());
    int start = line.nextSetBit(0);
    while (start >= 0) {
      int end = line.nextClearBit(start);
      for (int i = other.nearest(xs[start]), last = other.nearest(xs[end]); i <= last; i++) {
        widths[i] += other.overlap(i, xs[start], xs[end]);
      }
      start = line.nextSetBit(end);
    }
  }

  private boolean has(int column, int row) {
    return inside.get(row * columns.size() + column);
  }
}
