package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Pieces;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * The pieces into which the rasters' pixels, and any polygons, cut the window.
 *
 * <p>The <em>cells</em>: those slots of the overlay that meet the window and have a value of every
 * raster at some time. They run along x first from the south-west, however the rasters are stored.
 * Polygons cut a slot into several cells, which follow one another.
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
  final List<String> notes = new ArrayList<>();
  private final int[] slotOf;

  /** Each slot's first cell, {@link #OUTSIDE} or {@link #NO_VALUE}. */
  private final int[] cellIn;

  /** Slots that are not whole cells. Only there is a point tested against the boundary. */
  private final BitSet broken = new BitSet();

  /** With each cell's piece of them; both are null unless polygons cut the slots. */
  private final PolygonCells polygons;

  private final int[] pieceOf;
  private final List<Layer> layers;

  Mosaic(Domain domain, Timeline timeline, int resolution, Workers workers) {
    layers = domain.layers();
    overlay = new Overlay(domain, resolution);
    polygons = PolygonCells.needed(domain) ? new PolygonCells(domain, overlay, workers) : null;
    boolean fromRasters = domain.window() == null && polygons == null;
    Window given = polygons != null ? polygons.window : fromRasters ? frame() : domain.window();
    double[] slotArea =
        polygons != null
            ? polygons.windowAreas(overlay)
            : given.cellAreas(overlay.columns, overlay.rows);
    cellIn = new int[overlay.size()];
    Set<String> lacking = markGaps(timeline, slotArea, workers);
    double lost = lostArea(slotArea);
    pieceOf = polygons == null ? null : numberPieces(slotArea, lacking);
    int cells =
        pieceOf != null
            ? pieceOf.length
            : numberCells(slotArea, fromRasters ? OUTSIDE : NO_VALUE, workers);
    if (cells == 0) {
      throw input(
          "No part of the window has a value of every covariate: values are missing in %s. Check the window, the coordinate systems and the rasters' no-data value.",
          String.join(", ", lacking));
    }
    slotOf = new int[cells];
    area = pieceOf == null && cells == slotArea.length ? slotArea : new double[cells];
    listCells(slotArea);
    window = fromRasters && lost > 0 ? wholeCells() : given;
    if (lost > 0 && !fromRasters && polygons == null) {
      warnOfLoss(lost, "has missing pixels or lies beyond the raster", lacking);
    }
    if (polygons != null) {
      warnings.addAll(polygons.warnings());
      double uncovered = window.area() - Arrays.stream(area).sum();
      if (uncovered > PolygonCells.NOTABLE_GAP * window.area()) {
        warnOfLoss(uncovered, "has missing values, or lies in no polygon or pixel,", lacking);
      } else if (uncovered > PolygonCells.SLIVER * window.area()) {
        notes.add(
            "Slivers that make up %s of the window's area have no value of %s, and were left out."
                .formatted(Wording.percent(uncovered / window.area()), String.join(", ", lacking)));
      }
    }
  }

  private void warnOfLoss(double lost, String reason, Set<String> lacking) {
    warnings.add(
        "%s of the window's area was left out, because it %s in %s."
            .formatted(Wording.percent(lost / window.area()), reason, String.join(", ", lacking)));
  }

  /** As {@link #numberCells}, where polygons cut the slots. It gives each cell's piece. */
  private int[] numberPieces(double[] slotArea, Set<String> lacking) {
    Pieces pieces = polygons.pieces;
    IntStream.Builder kept = IntStream.builder();
    for (int slot = 0, piece = 0, cells = 0; slot < cellIn.length; slot++) {
      int first = cells;
      double covered = 0;
      boolean whole = false;
      for (; piece < pieces.size() && pieces.slot()[piece] == slot; piece++) {
        if (slotArea[slot] > 0 && polygons.inWindow(piece)) {
          covered += pieces.area()[piece];
          int gap = polygons.lacking(piece);
          if (gap >= 0) {
            lacking.add(layers.get(gap).name());
          } else if (cellIn[slot] != NO_VALUE) {
            kept.add(piece);
            cells++;
            whole = pieces.area()[piece] == overlay.area(overlay.column(slot), overlay.row(slot));
          }
        }
      }
      if (covered < (1 - PolygonCells.SLIVER) * slotArea[slot]) {
        lacking.add(polygons.names(0));
      }
      cellIn[slot] = cells > first ? first : slotArea[slot] > 0 ? NO_VALUE : OUTSIDE;
      broken.set(slot, !whole);
    }
    return kept.build().toArray();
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
    if (pieceOf != null) {
      Arrays.setAll(slotOf, cell -> polygons.pieces.slot()[pieceOf[cell]]);
      Arrays.setAll(area, cell -> polygons.pieces.area()[pieceOf[cell]]);
      return;
    }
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

  /** The centre of a cell's rectangle, which the window may cut off; of a piece, its own centre. */
  double x(int cell) {
    return pieceOf != null
        ? polygons.pieces.x()[pieceOf[cell]]
        : overlay.columns.centre(column(cell));
  }

  double y(int cell) {
    return pieceOf != null ? polygons.pieces.y()[pieceOf[cell]] : overlay.rows.centre(row(cell));
  }

  int pixel(int cell) {
    return overlay.pixel(slotOf[cell]);
  }

  int offset(int layer, int cell) {
    return layers.get(layer).polygons() != null
        ? polygons.polygon(layer, pieceOf[cell])
        : overlay.offset(layer, column(cell), row(cell));
  }

  /** A layer's position at a place in a cell, during the slice that starts at {@code time}. */
  int position(int number, int cell, double x, double y, int time) {
    Layer layer = layers.get(number);
    int own = layer.isSampled() || layer.warp() != null ? layer.placeOffset(x, y) : -1;
    // A resampled raster's gaps are drawn by whole cells, so beside one the cell's value stands in.
    boolean usable = own >= 0 && (layer.isSampled() || !layer.isMissing(own + time));
    return time + (usable ? own : offset(number, cell));
  }

  /** The position of a layer that is not resampled, at a place in no cell; -1 if it has none. */
  int offsetAt(int number, double x, double y) {
    return layers.get(number).polygons() != null
        ? polygons.polygonAt(number, x, y)
        : layers.get(number).placeOffset(x, y);
  }

  /** Whether a slot may hold several cells. */
  boolean isSplit() {
    return pieceOf != null;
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
    if (pieceOf == null && overlay.isGrid() && size() == overlay.size()) {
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
      return pieceOf == null && size() == cellIn.length ? slot : cellIn[slot];
    }
    int nextColumn = overlay.columns.across(column, x);
    int nextRow = overlay.rows.across(row, y);
    if (pieceOf != null) {
      return pieceAt(
          x,
          y,
          slot,
          overlay.slot(nextColumn, row),
          overlay.slot(column, nextRow),
          overlay.slot(nextColumn, nextRow));
    }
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

  private int pieceAt(double x, double y, int... slots) {
    long zone = polygons.zoneAt(x, y);
    if (!polygons.inWindow(x, y, zone)) {
      return OUTSIDE;
    }
    for (int slot : slots) {
      for (int cell = cellIn[slot]; cell >= 0 && cell < size() && slotOf[cell] == slot; cell++) {
        if (polygons.pieces.zone()[pieceOf[cell]] == zone) {
          return cell;
        }
      }
    }
    return NO_VALUE;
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
  private Set<String> markGaps(Timeline timeline, double[] slotArea, Workers workers) {
    Set<String> lacking = new LinkedHashSet<>();
    int nx = overlay.columns.size();
    int ny = overlay.rows.size();
    for (int k = 0; k < layers.size(); k++) {
      Layer layer = layers.get(k);
      boolean covers = overlay.offset(k, 0, 0) >= 0 && overlay.offset(k, nx - 1, ny - 1) >= 0;
      if (layer.layout() == null || (layer.isRaster() && covers && !layer.hasMissing())) {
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
    return lacking;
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
