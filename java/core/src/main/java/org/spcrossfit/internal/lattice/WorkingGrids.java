package org.spcrossfit.internal.lattice;

import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.support.Workers;

/** Working grids made of whole pixels of a quadrature's grid. */
public final class WorkingGrids {
  /** Keeps a ratio that is a whole number from being rounded to the wrong side. */
  public static final double SLACK = 1e-6;

  private WorkingGrids() {}

  /** Merges pixels into cells no wider than {@code side}, and further if there are too many. */
  public static Grid coarsened(Grid grid, double side, double mostCells) {
    double target = Math.max(side, Math.min(grid.dx(), grid.dy()));
    while (true) {
      int fx = (int) Math.max(1, Math.min(grid.nx(), target / grid.dx() + SLACK));
      int fy = (int) Math.max(1, Math.min(grid.ny(), target / grid.dy() + SLACK));
      Grid cells = merged(grid, fx, fy);
      if (cells.size() <= Math.max(1, mostCells)) {
        return cells;
      }
      target *= 1.1;
    }
  }

  /** Cells of so many columns and rows of pixels. The last may overhang. */
  public static Grid merged(Grid grid, int columns, int rows) {
    return new Grid(
        grid.x0(),
        grid.y0(),
        columns * grid.dx(),
        rows * grid.dy(),
        (grid.nx() + columns - 1) / columns,
        (grid.ny() + rows - 1) / rows);
  }

  /** The same box with another number of columns and rows. */
  public static Grid divided(Grid grid, int nx, int ny) {
    return new Grid(
        grid.x0(), grid.y0(), grid.dx() * grid.nx() / nx, grid.dy() * grid.ny() / ny, nx, ny);
  }

  /** The cell of a place, or the nearest one. */
  public static int cellOf(Grid grid, double x, double y) {
    return index((y - grid.y0()) / grid.dy(), grid.ny()) * grid.nx()
        + index((x - grid.x0()) / grid.dx(), grid.nx());
  }

  /** For each pixel of a grid, its cell in a coarser one with the same corner. */
  public static int[] merging(Grid fine, Grid coarse) {
    int fx = (int) Math.rint(coarse.dx() / fine.dx());
    int fy = (int) Math.rint(coarse.dy() / fine.dy());
    int[] cells = new int[fine.size()];
    for (int i = 0; i < fine.nx(); i++) {
      cells[i] = i / fx;
    }
    for (int j = 1; j < fine.ny(); j++) {
      int first = j / fy * coarse.nx();
      for (int i = 0; i < fine.nx(); i++) {
        cells[j * fine.nx() + i] = first + cells[i];
      }
    }
    return cells;
  }

  /** The cell of each row outside the time margin. */
  public static int[] cellsOfRows(Quadrature quadrature, Grid grid, Workers workers) {
    Sites sites = quadrature.sites();
    int[] cells = new int[quadrature.spaceRows()];
    workers.ranges(
        cells.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            cells[row] = cellOf(grid, sites.x(row), sites.y(row));
          }
        });
    return cells;
  }

  /** How many steps span a distance, up to {@code most}. */
  public static int steps(double distance, double step, int most) {
    return Math.min(most, ceil(distance / step));
  }

  public static int ceil(double ratio) {
    return (int) Math.ceil(ratio - SLACK);
  }

  static int index(double position, int count) {
    return Math.max(0, Math.min(count - 1, (int) (position + SLACK)));
  }
}
