package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * The pieces into which the rasters' pixels cut the window.
 *
 * <p>The <em>cells</em>: those slots of the overlay that meet the window and have a value of every
 * raster at some time. They run along x first from the south-west, however the rasters are stored.
 */
final class Mosaic {
  /** A place outside the window. */
  static final int OUTSIDE = -1;

  /** A place in the window at which a raster has no value. */
  static final int NO_VALUE = -2;

  final Overlay overlay;
  final Window window;
  final double[] area;
  final List<String> warnings = new ArrayList<>();
  private final int[] slotOf;

  /** Each slot's cell, {@link #OUTSIDE} or {@link #NO_VALUE}. */
  private final int[] cellIn;

  /** Slots that are not whole cells. Only there is a point tested against the boundary. */
  private final BitSet broken = new BitSet();

  Mosaic(Domain domain, Timeline timeline, int resolution, Workers workers) {
    overlay = new Overlay(domain, resolution);
    Window given = domain.window() != null ? domain.window() : frame();
    double[] slotArea = given.cellAreas(overlay.columns, overlay.rows);
    cellIn = new int[overlay.size()];
    String lacking = markGaps(domain.layers(), timeline, slotArea, workers);
    double lost = lostArea(slotArea);
    int cells = numberCells(slotArea, domain.window() == null ? OUTSIDE : NO_VALUE, workers);
    if (cells == 0) {
      throw input(
          "No part of the window has a value of every covariate: values are missing in %s. Check"
              + " the window, the coordinate systems and the rasters' no-data value.",
          lacking);
    }
    slotOf = new int[cells];
    area = cells == slotArea.length ? slotArea : new double[cells];
    listCells(slotArea);
    boolean found = domain.window() == null && lost > 0;
    window = found ? wholeCells() : given;
    if (lost > 0 && !found) {
      warnings.add(
          Wording.percent(lost / given.area())
              + " of the window's area was left out, because it has missing pixels or lies beyond"
              + " the raster in "
              + lacking
              + ".");
    }
  }

  private double lostArea(double[] slotArea) {
    double lost = 0;
    for (int slot = 0; slot < cellIn.length; slot++) {
      lost += cellIn[slot] == NO_VALUE ? slotArea[slot] : 0;
    }
    return lost;
  }

  /** Numbers the slots that have area and values, marks those that lack values, and counts. */
  private int numberCells(double[] slotArea, int gapMark, Workers workers) {
    int cells = 0;
    for (int row = 0, slot = 0; row < overlay.rows.size(); row++) {
      workers.checkpoint();
      for (int column = 0; column < overlay.columns.size(); column++, slot++) {
        if (slotArea[slot] == 0) {
          cellIn[slot] = OUTSIDE;
        } else {
          cellIn[slot] = cellIn[slot] == NO_VALUE ? gapMark : cells++;
        }
        if (cellIn[slot] < 0 || slotArea[slot] < overlay.area(column, row)) {
          broken.set(slot);
        }
      }
    }
    return cells;
  }

  private void listCells(double[] slotArea) {
    for (int slot = 0; slot < cellIn.length; slot++) {
      if (cellIn[slot] >= 0) {
        slotOf[cellIn[slot]] = slot;
        area[cellIn[slot]] = slotArea[slot];
      }
    }
  }

  int size() {
    return area.length;
  }

  int column(int cell) {
    return overlay.column(slotOf[cell]);
  }

  int row(int cell) {
    return overlay.row(slotOf[cell]);
  }

  /** The centre of a cell's rectangle, which a polygon's boundary may cut off. */
  double x(int cell) {
    return overlay.columns.centre(column(cell));
  }

  double y(int cell) {
    return overlay.rows.centre(row(cell));
  }

  int pixel(int cell) {
    return overlay.pixel(slotOf[cell]);
  }

  int offset(int layer, int cell) {
    return overlay.offset(layer, column(cell), row(cell));
  }

  /** The smallest box that holds every cell. */
  double[] box() {
    int west = Integer.MAX_VALUE;
    int east = 0;
    for (int cell = 0; cell < size(); cell++) {
      west = Math.min(west, column(cell));
      east = Math.max(east, column(cell));
    }
    return new double[] {
      overlay.columns.edge(west),
      overlay.rows.edge(row(0)),
      overlay.columns.edge(east + 1),
      overlay.rows.edge(row(size() - 1) + 1)
    };
  }

  /** Sums areas of cells by pixel of the working grid. It may return its argument. */
  double[] byPixel(double[] cellArea) {
    if (overlay.isGrid() && size() == overlay.size()) {
      return cellArea;
    }
    double[] sums = new double[overlay.grid.size()];
    for (int cell = 0; cell < size(); cell++) {
      sums[pixel(cell)] += cellArea[cell];
    }
    return sums;
  }

  /**
   * The cell of a point, {@link #OUTSIDE} or {@link #NO_VALUE}. On an edge, a point goes to the
   * other side if the side that the rule gives is no cell.
   */
  int cellOf(double x, double y) {
    int column = overlay.columns.locate(x);
    int row = overlay.rows.locate(y);
    if (column < 0 || row < 0) {
      return OUTSIDE;
    }
    int slot = overlay.slot(column, row);
    if (!broken.get(slot)) {
      return size() == cellIn.length ? slot : cellIn[slot];
    }
    int nextColumn = overlay.columns.across(column, x);
    int nextRow = overlay.rows.across(row, y);
    int cell = cellIn[slot];
    boolean gap = cell == NO_VALUE;
    for (int side = 1; side < 4 && cell < 0; side++) {
      cell = cellIn[overlay.slot(side == 2 ? column : nextColumn, side == 1 ? row : nextRow)];
      gap |= cell == NO_VALUE;
    }
    if (cell < 0 && !gap) {
      cell = nearestAround(column, row, x, y);
    }
    if ((cell < 0 && !gap) || !window.contains(x, y)) {
      return OUTSIDE;
    }
    return cell >= 0 ? cell : NO_VALUE;
  }

  /** For a point in a sliver of the window so thin that its area was taken for rounding. */
  private int nearestAround(int column, int row, double x, double y) {
    int best = OUTSIDE;
    double least = Double.POSITIVE_INFINITY;
    for (int j = Math.max(0, row - 1); j <= Math.min(overlay.rows.size() - 1, row + 1); j++) {
      for (int i = Math.max(0, column - 1);
          i <= Math.min(overlay.columns.size() - 1, column + 1);
          i++) {
        int cell = cellIn[overlay.slot(i, j)];
        double distance = cell < 0 ? least : Math.hypot(x(cell) - x, y(cell) - y);
        if (distance < least) {
          least = distance;
          best = cell;
        }
      }
    }
    return best;
  }

  private Window wholeCells() {
    BitSet whole = (BitSet) broken.clone();
    whole.flip(0, overlay.size());
    return Windows.cells(overlay.columns, overlay.rows, whole);
  }

  private Window frame() {
    return Windows.box(
        overlay.columns.edge(0),
        overlay.rows.edge(0),
        overlay.columns.edge(overlay.columns.size()),
        overlay.rows.edge(overlay.rows.size()));
  }

  /** Marks the slots at which a raster never has a value, and names those rasters. */
  private String markGaps(
      List<Layer> layers, Timeline timeline, double[] slotArea, Workers workers) {
    List<String> lacking = new ArrayList<>();
    int nx = overlay.columns.size();
    int ny = overlay.rows.size();
    for (int k = 0; k < layers.size(); k++) {
      Layer layer = layers.get(k);
      boolean covers = overlay.offset(k, 0, 0) >= 0 && overlay.offset(k, nx - 1, ny - 1) >= 0;
      if (!layer.isRaster() || (covers && !layer.hasMissing())) {
        continue;
      }
      int[] starts = sliceStarts(layer, k, timeline);
      boolean any = false;
      for (int row = 0, slot = 0; row < ny; row++) {
        workers.checkpoint();
        for (int column = 0; column < nx; column++, slot++) {
          if (slotArea[slot] > 0 && neverKnown(layer, overlay.offset(k, column, row), starts)) {
            cellIn[slot] = NO_VALUE;
            any = true;
          }
        }
      }
      if (any) {
        lacking.add(layer.name());
      }
    }
    return String.join(", ", lacking);
  }

  private static int[] sliceStarts(Layer layer, int number, Timeline timeline) {
    return layer.variesInTime()
        ? IntStream.range(0, timeline.size()).map(s -> timeline.offset(number, s)).toArray()
        : new int[1];
  }

  private static boolean neverKnown(Layer layer, int offset, int[] sliceStarts) {
    for (int s = 0; offset >= 0 && s < sliceStarts.length; s++) {
      if (!layer.isMissing(offset + sliceStarts[s])) {
        return false;
      }
    }
    return true;
  }
}
