package org.spcrossfit.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.projection.Warp;

/**
 * Lays all rasters over one another without resampling any.
 *
 * <p>The window's box cut along the pixel edges of every raster and of the working grid. Each of
 * the resulting rectangles, a <em>slot</em>, lies in one pixel of each. Slots run along x first.
 */
final class Overlay {
  final Grid grid;
  final Intervals columns;
  final Intervals rows;
  private final List<Layer> layers;
  private final int[] gridColumn;
  private final int[] gridRow;
  private final int[][] columnOffset;
  private final int[][] rowOffset;

  Overlay(Domain domain, int resolution) {
    List<Layer> rasters = PixelGrids.rasters(domain);
    layers = domain.layers();
    double[] box = PixelGrids.box(domain, rasters);
    grid = PixelGrids.working(domain, rasters, box, resolution);
    columns = Intervals.overlay(box[0], box[2], axes(domain, rasters, Grid::columns));
    rows = Intervals.overlay(box[1], box[3], axes(domain, rasters, Grid::rows));
    PixelGrids.requireCells((double) columns.size() * rows.size());
    gridColumn = steps(columns, grid.x0(), grid.dx(), i -> Math.min(grid.nx() - 1, Math.max(0, i)));
    gridRow = steps(rows, grid.y0(), grid.dy(), j -> Math.min(grid.ny() - 1, Math.max(0, j)));
    columnOffset = new int[domain.layers().size()][];
    rowOffset = new int[domain.layers().size()][];
    for (int layer = 0; layer < columnOffset.length; layer++) {
      PixelOrder layout = domain.layers().get(layer).layout();
      if (layers.get(layer).isRaster()) {
        Grid own = layout.grid();
        columnOffset[layer] =
            steps(
                columns,
                own.x0(),
                own.dx(),
                i -> i < 0 || i >= own.nx() ? -1 : layout.columnOffset(i));
        rowOffset[layer] =
            steps(rows, own.y0(), own.dy(), j -> j < 0 || j >= own.ny() ? -1 : layout.rowOffset(j));
      }
    }
  }

  int size() {
    return columns.size() * rows.size();
  }

  /** Whether slots and pixels of the working grid are the same. */
  boolean isGrid() {
    return columns.size() == grid.nx() && rows.size() == grid.ny();
  }

  int slot(int column, int row) {
    return row * columns.size() + column;
  }

  int column(int slot) {
    return slot % columns.size();
  }

  int row(int slot) {
    return slot / columns.size();
  }

  double area(int column, int row) {
    return columns.width(column) * rows.width(row);
  }

  /** The pixel of the working grid. */
  int pixel(int slot) {
    return gridRow[row(slot)] * grid.nx() + gridColumn[column(slot)];
  }

  /** The position in a layer's first slice: -1 outside a raster, and 0 for any other layer. */
  int offset(int layer, int column, int row) {
    if (columnOffset[layer] == null) {
      Warp warp = layers.get(layer).warp();
      return warp == null ? 0 : warp.position(columns.centre(column), rows.centre(row));
    }
    int along = columnOffset[layer][column];
    int up = rowOffset[layer][row];
    return along < 0 || up < 0 ? -1 : along + up;
  }

  /** The working grid comes last, so that refining it moves no event across a raster's edge. */
  private List<Intervals> axes(
      Domain domain, List<Layer> rasters, Function<Grid, Intervals> direction) {
    List<Intervals> axes = new ArrayList<>();
    rasters.forEach(raster -> axes.add(direction.apply(raster.layout().grid())));
    if (domain.window() != null
        && domain.window().lattice() != null
        && !domain.polygons().isEmpty()) {
      // Pieces of polygons need each slot to be wholly in the mask, or wholly out.
      axes.add(direction.apply(domain.window().lattice()));
    }
    axes.add(direction.apply(grid));
    return axes;
  }

  private static int[] steps(Intervals axis, double origin, double step, IntUnaryOperator then) {
    return IntStream.range(0, axis.size())
        .map(k -> (int) Math.floor((axis.centre(k) - origin) / step))
        .map(then)
        .toArray();
  }
}
