package org.spcrossfit.internal.lattice;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/** A range of a quadrature's rows, assigned to the cells of a grid and to slices of time. */
public final class Binning {
  private static final Grid POINT = new Grid(0, 0, 1, 1, 1, 1);

  private final Quadrature quadrature;
  private final Grid grid;
  private final Slices slices;
  private final int from;
  private final int to;
  private final int[] cells;

  /** By row from {@code from}; null if there is only one slice. */
  private final int[] sliceOfRow;

  private Binning(Quadrature quadrature, Grid grid, Slices slices, int from, int to, int[] cells) {
    this.quadrature = quadrature;
    this.grid = grid;
    this.slices = slices;
    this.from = from;
    this.to = to;
    this.cells = cells;
    sliceOfRow = slices.count() == 1 ? null : new int[to - from];
    if (sliceOfRow != null) {
      Arrays.setAll(sliceOfRow, i -> slices.sliceOf(quadrature.sites().t(from + i)));
    }
  }

  /** All rows but those of a time margin. */
  public static Binning of(Quadrature quadrature, Grid grid, Slices slices, Workers workers) {
    int[] cells = WorkingGrids.cellsOfRows(quadrature, grid, workers);
    return new Binning(quadrature, grid, slices, 0, cells.length, cells);
  }

  /** By time alone: the time margin if there is one, and otherwise all rows. */
  public static Binning inTime(Quadrature quadrature, Slices slices) {
    int from = quadrature.layout().firstTimeRow();
    return new Binning(quadrature, POINT, slices, from, quadrature.rows(), null);
  }

  public Grid grid() {
    return grid;
  }

  public Slices slices() {
    return slices;
  }

  /** Whether rows are told apart by place. */
  public boolean spatial() {
    return cells != null;
  }

  public int cell(int row) {
    return cells == null ? 0 : cells[row];
  }

  public int slice(int row) {
    return sliceOfRow == null ? 0 : sliceOfRow[row - from];
  }

  /** The sums of values × factors by cell and slice; null factors are all 1. */
  public double[] sums(double[] values, double[] factors) {
    int size = grid.size();
    double[] sums = new double[size * slices.count()];
    double[] breaks = quadrature.timeBreaks();
    for (int row = from; row < to; row++) {
      if (values[row] == 0) {
        continue;
      }
      double value = factors == null ? values[row] : values[row] * factors[row];
      int cell = cell(row);
      if (breaks == null || slices.count() == 1) {
        sums[slice(row) * size + cell] += value;
      } else {
        slices.share(
            breaks,
            quadrature.sites().t(row),
            (slice, share) -> sums[slice * size + cell] += value * share);
      }
    }
    return sums;
  }
}
