package org.spcrossfit.internal.answers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.lattice.MapSmoothing;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;

/**
 * A fit's rows gathered into the cells of regular grids: one across each image, or one along the
 * time.
 */
final class RowCells {
  private static final int MOST_CELLS = 1 << 16;
  private static final int LEAST_CELLS = 1 << 10;
  private static final int SLICES = 256;

  final boolean inTime;
  final List<Grid> grids = new ArrayList<>();

  /** Each grid's first cell, and then the number of cells. */
  final int[] start;

  final int[] cellOfRow;

  /** The area, duration or number of events in each cell. */
  final double[] total;

  private final double[] weight;
  private final int from;
  private final int to;

  /** Those of space, and then those of time if there is any. */
  static List<RowCells> of(Quadrature places) {
    return places.period() == null
        ? List.of(new RowCells(places, false))
        : List.of(new RowCells(places, false), new RowCells(places, true));
  }

  private RowCells(Quadrature places, boolean inTime) {
    this.inTime = inTime;
    weight = places.weight();
    from = inTime ? places.layout().firstTimeRow() : 0;
    to = inTime ? places.rows() : places.spaceRows();
    cellOfRow = new int[places.rows()];
    List<Quadrature> images = places.byImage();
    start = new int[inTime ? 2 : images.size() + 1];
    if (inTime) {
      addTime(places);
    }
    for (int k = 0, first = 0; !inTime && k < images.size(); first += images.get(k++).rows()) {
      addImage(images.get(k), k, first, Math.max(LEAST_CELLS, MOST_CELLS / images.size()));
    }
    total = new double[size()];
    for (int row = from; row < to; row++) {
      total[cellOfRow[row]] += weight[row];
    }
  }

  /** Cells are whole pixels, so that an event and its part of the integral share one. */
  private void addImage(Quadrature image, int number, int firstRow, int most) {
    Grid pixels = image.grid();
    double room = image.cellular() ? most : Math.min(most, Math.max(LEAST_CELLS, image.rows()));
    int each = (int) Math.ceil(Math.sqrt(pixels.size() / room));
    Grid grid =
        WorkingGrids.merged(pixels, Math.min(each, pixels.nx()), Math.min(each, pixels.ny()));
    grids.add(grid);
    start[number + 1] = start[number] + grid.size();
    for (int row = 0; row < image.rows(); row++) {
      int pixel = image.pixel(row);
      cellOfRow[firstRow + row] =
          start[number] + pixel / pixels.nx() / each * grid.nx() + pixel % pixels.nx() / each;
    }
  }

  /** For the same reason, cells of time are whole slices where the scheme has any. */
  private void addTime(Quadrature places) {
    Period period = places.period();
    double[] breaks = places.byImage().get(0).timeBreaks();
    Intervals slices =
        breaks != null
            ? Intervals.halfOpen(breaks)
            : Intervals.regular(period.start(), period.length() / SLICES, SLICES);
    double step = period.length() / slices.size();
    grids.add(new Grid(0, 0, step, step, slices.size(), 1));
    start[1] = slices.size();
    Arrays.setAll(
        cellOfRow,
        row ->
            slices.locate(
                Math.max(
                    slices.edge(0), Math.min(slices.edge(slices.size()), places.sites().t(row)))));
  }

  int size() {
    return start[grids.size()];
  }

  /** Each cell's mean of some values on the rows; 0 in an empty one. */
  double[] means(double[] values) {
    double[] means = new double[size()];
    for (int row = from; row < to; row++) {
      means[cellOfRow[row]] +=
          weight[row] == 0 ? 0 : weight[row] * values[row] / total[cellOfRow[row]];
    }
    return means;
  }

  /** The mean of some cells' values over one grid. */
  double mean(double[] map, int grid) {
    double sum = 0;
    for (int cell = start[grid]; cell < start[grid + 1]; cell++) {
      sum += total[cell] * map[cell];
    }
    return sum / total(grid);
  }

  double total(int grid) {
    return Arrays.stream(total, start[grid], start[grid + 1]).sum();
  }

  /** Their variance over one grid. */
  double variance(double[] map, int grid) {
    double mean = mean(map, grid);
    double sum = 0;
    for (int cell = start[grid]; cell < start[grid + 1]; cell++) {
      sum += total[cell] * (map[cell] - mean) * (map[cell] - mean);
    }
    return sum / total(grid);
  }

  /** Their variance within the grids; 0 if it is only rounding. */
  double variance(double[] map) {
    double whole = Arrays.stream(total).sum();
    double variance =
        IntStream.range(0, grids.size())
            .mapToDouble(grid -> total(grid) * variance(map, grid) / whole)
            .sum();
    return variance > 1e-20 * Matrices.dot(total, Matrices.product(map, map)) / whole
        ? variance
        : 0;
  }

  /**
   * On each row, the mean of a map around it, under a Gaussian kernel of standard deviation {@code
   * width}.
   */
  double[] smoothed(double[] map, double width) {
    double[] smooth = new double[size()];
    for (int k = 0; k < grids.size(); k++) {
      double mean = mean(map, k);
      double[] own = Arrays.copyOfRange(total, start[k], start[k + 1]);
      int first = start[k];
      double[] sums =
          MapSmoothing.gaussian(
              grids.get(k),
              IntStream.range(0, own.length)
                  .mapToDouble(cell -> own[cell] * (map[first + cell] - mean))
                  .toArray(),
              width);
      double[] reach = MapSmoothing.gaussian(grids.get(k), own, width);
      // Far from any data both sums are rounding, and the mean takes over.
      double least = 1e-9 * Arrays.stream(reach).max().orElse(0);
      for (int cell = 0; cell < own.length; cell++) {
        smooth[first + cell] = mean + sums[cell] / (Math.abs(reach[cell]) + least);
      }
    }
    return Subsets.of(smooth, cellOfRow);
  }
}
