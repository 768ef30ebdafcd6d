package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Workers;

/**
 * Where rows and events fall along one direction of a mesh: among its cells, or among its slices. A
 * row that stands for a whole pixel or spell is shared out if the mesh cuts through it.
 */
final class Partition {
  private static final double[] WHOLE = {1};

  private final int size;

  /** By row: its place, or if rows are shared out, its line in the two tables. */
  private final int[] ofRow;

  private final int[][] places;

  /** Null if every row lies in one place. */
  private final double[][] shares;

  private final IntUnaryOperator ofEvent;

  private Partition(
      int size, int[] ofRow, int[][] places, double[][] shares, IntUnaryOperator ofEvent) {
    this.size = size;
    this.ofRow = ofRow;
    this.places = places;
    this.shares = shares;
    this.ofEvent = ofEvent;
  }

  static Partition inSpace(Quadrature quadrature, Grid cells, Workers workers) {
    Grid pixels = quadrature.grid();
    Sites sites = quadrature.sites();
    Points events = quadrature.events();
    IntUnaryOperator ofEvent =
        i ->
            cellOf(
                cells,
                pixels,
                quadrature.pixel(quadrature.eventRow()[i]),
                events.x()[i],
                events.y()[i]);
    int[] ofRow = new int[quadrature.spaceRows()];
    boolean cut = !nests(pixels.dx(), cells.dx()) || !nests(pixels.dy(), cells.dy());
    if (cut && quadrature.cellular()) {
      Arrays.setAll(ofRow, quadrature::pixel);
      return cutPixels(quadrature, cells, ofRow, ofEvent);
    }
    workers.ranges(
        ofRow.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            int pixel = quadrature.pixel(row);
            ofRow[row] =
                cut
                    ? cellOf(cells, pixels, pixel, sites.x(row), sites.y(row))
                    : WorkingGrids.cellOf(
                        cells,
                        pixels.centreX(pixel % pixels.nx()),
                        pixels.centreY(pixel / pixels.nx()));
          }
        });
    return new Partition(cells.size(), ofRow, null, null, ofEvent);
  }

  private static boolean nests(double pixel, double cell) {
    return Math.abs(cell / pixel - Math.max(1, Math.rint(cell / pixel))) < WorkingGrids.SLACK;
  }

  /** A point on its pixel's edge stays in that pixel, where the fit counted it. */
  private static int cellOf(Grid cells, Grid pixels, int pixel, double x, double y) {
    return WorkingGrids.cellOf(
        cells,
        inside(x, pixels.centreX(pixel % pixels.nx()), pixels.dx(), cells.dx()),
        inside(y, pixels.centreY(pixel / pixels.nx()), pixels.dy(), cells.dy()));
  }

  private static double inside(double value, double centre, double pixel, double cell) {
    double reach = pixel / 2 - Math.min(pixel, cell) / 1024;
    return Math.max(centre - reach, Math.min(centre + reach, value));
  }

  /** Each pixel is shared among the cells by its area in the window. */
  private static Partition cutPixels(
      Quadrature quadrature, Grid cells, int[] pixelOfRow, IntUnaryOperator ofEvent) {
    Grid pixels = quadrature.grid();
    int across = parts(pixels.dx(), cells.dx());
    int up = parts(pixels.dy(), cells.dy());
    double dx = pixels.dx() / across;
    double dy = pixels.dy() / up;
    int nx = (int) Math.rint(cells.nx() * cells.dx() / dx);
    int ny = (int) Math.rint(cells.ny() * cells.dy() / dy);
    Grid fine = new Grid(cells.x0(), cells.y0(), dx, dy, nx, ny);
    double[] area = quadrature.window().pixelAreas(fine);
    int[][] places = new int[pixels.size()][];
    double[][] shares = new double[pixels.size()][];
    Arrays.fill(shares, new double[0]);
    for (int pixel = 0; pixel < places.length; pixel++) {
      if (quadrature.pixelArea()[pixel] > 0) {
        int corner =
            WorkingGrids.cellOf(
                fine,
                pixels.centreX(pixel % pixels.nx()) - (pixels.dx() - dx) / 2,
                pixels.centreY(pixel / pixels.nx()) - (pixels.dy() - dy) / 2);
        int[] parts =
            IntStream.range(0, across * up)
                .map(k -> corner + k / across * nx + k % across)
                .toArray();
        places[pixel] =
            Arrays.stream(parts)
                .map(k -> WorkingGrids.cellOf(cells, fine.centreX(k % nx), fine.centreY(k / nx)))
                .toArray();
        double total = Arrays.stream(Subsets.of(area, parts)).sum();
        shares[pixel] =
            Arrays.stream(parts).mapToDouble(k -> area[k] > 0 ? area[k] / total : 0).toArray();
      }
    }
    return new Partition(cells.size(), pixelOfRow, places, shares, ofEvent);
  }

  /** The fewest equal parts of a pixel that each lie in one cell. A mesh always has such parts. */
  private static int parts(double pixel, double cell) {
    int parts = 1;
    while (!nests(pixel / parts, cell)) {
      parts++;
    }
    return parts;
  }

  static Partition inTime(Quadrature quadrature, double[] edges, double delay) {
    double[] times = quadrature.events().t();
    Intervals slices = Intervals.halfOpen(edges);
    IntUnaryOperator ofEvent = i -> sliceOf(slices, times[i] - delay);
    double[] breaks = quadrature.timeBreaks();
    Intervals spells = breaks == null ? slices : Intervals.halfOpen(breaks);
    int[] ofRow = new int[quadrature.rows()];
    for (int row = quadrature.layout().firstTimeRow(); row < ofRow.length; row++) {
      ofRow[row] = sliceOf(spells, quadrature.sites().t(row));
    }
    if (breaks == null) {
      return new Partition(slices.size(), ofRow, null, null, ofEvent);
    }
    int[][] places = new int[spells.size()][];
    double[][] shares = new double[spells.size()][];
    for (int s = 0; s < places.length; s++) {
      double from = spells.edge(s);
      double to = spells.edge(s + 1);
      double slack = WorkingGrids.SLACK * (to - from);
      places[s] =
          IntStream.rangeClosed(sliceOf(slices, from + slack), sliceOf(slices, to - slack))
              .toArray();
      shares[s] =
          Arrays.stream(places[s])
              .mapToDouble(
                  k -> (Math.min(to, edges[k + 1]) - Math.max(from, edges[k])) / (to - from))
              .toArray();
    }
    return new Partition(slices.size(), ofRow, places, shares, ofEvent);
  }

  private static int sliceOf(Intervals slices, double t) {
    return slices.locate(Math.max(slices.edge(0), Math.min(slices.edge(slices.size()), t)));
  }

  int size() {
    return size;
  }

  /** Whether some rows are shared among several places. */
  boolean shared() {
    return shares != null;
  }

  int ofEvent(int event) {
    return ofEvent.applyAsInt(event);
  }

  /** A row's place; the middle one if it is shared. */
  int ofRow(int row) {
    return shares == null ? ofRow[row] : place(row, shares(row).length / 2);
  }

  /** Each place's share of the mass on some rows. */
  double[] spread(double[] mass, int from, int to) {
    double total = Arrays.stream(mass, from, to).sum();
    double[] spread = new double[size];
    for (int row = from; row < to; row++) {
      double[] parts = shares(row);
      for (int part = 0; part < parts.length; part++) {
        spread[place(row, part)] += parts[part] * mass[row] / total;
      }
    }
    return spread;
  }

  /** The parts of a row, which sum to 1. */
  double[] shares(int row) {
    return shares == null ? WHOLE : shares[ofRow[row]];
  }

  int place(int row, int part) {
    return shares == null ? ofRow[row] : places[ofRow[row]][part];
  }
}
