package org.spcrossfit.studies;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.Events;
import org.spcrossfit.RandomField;
import org.spcrossfit.Raster;
import org.spcrossfit.Region;

/**
 * A real pattern that placebo-data.R has written, with a grid of 64 pixels along its longer side.
 *
 * @param dated the events with their times in days; null if they have none
 * @param frame a raster on that grid
 */
record RealPattern(String name, Region region, Events events, Events dated, Raster frame) {
  private static final int SIDE = 64;

  static List<RealPattern> all(Path data) {
    return Csv.names(data.resolve("events")).stream().map(name -> read(data, name)).toList();
  }

  private static RealPattern read(Path data, String name) {
    List<Csv.Row> rows = Csv.read(data.resolve("events").resolve(name + ".csv"));
    double[] x = Csv.column(rows, "x");
    double[] y = Csv.column(rows, "y");
    boolean dated = rows.get(0).cells().containsKey("t");
    List<Csv.Row> corners = Csv.read(data.resolve("windows").resolve(name + ".csv"));
    return new RealPattern(
        name,
        Region.polygons(rings(corners, "FALSE"), rings(corners, "TRUE")),
        Events.of(x, y),
        dated ? Events.of(x, y, Csv.column(rows, "t")) : null,
        frame(corners));
  }

  private static List<double[][]> rings(List<Csv.Row> corners, String hole) {
    return corners.stream()
        .filter(corner -> corner.text("hole").equals(hole))
        .collect(Collectors.groupingBy(corner -> corner.text("ring")))
        .values()
        .stream()
        .map(ring -> new double[][] {Csv.column(ring, "x"), Csv.column(ring, "y")})
        .toList();
  }

  private static Raster frame(List<Csv.Row> corners) {
    var x = Arrays.stream(Csv.column(corners, "x")).summaryStatistics();
    var y = Arrays.stream(Csv.column(corners, "y")).summaryStatistics();
    double width = x.getMax() - x.getMin();
    double height = y.getMax() - y.getMin();
    int nx = (int) Math.max(8, Math.round(SIDE * width / Math.max(width, height)));
    int ny = (int) Math.max(8, Math.round(SIDE * height / Math.max(width, height)));
    return Raster.of(x.getMin(), y.getMin(), width / nx, height / ny, nx, ny, new double[nx * ny]);
  }

  /** Values on the grid, scaled to mean 0 and variance 1. */
  Raster map(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    double sd =
        Math.sqrt(Arrays.stream(values).map(v -> (v - mean) * (v - mean)).sum() / values.length);
    double[] scaled = Arrays.stream(values).map(v -> (v - mean) / sd).toArray();
    return Raster.of(
        frame.x0(), frame.y0(), frame.dx(), frame.dy(), frame.columns(), frame.rows(), scaled);
  }

  /** Gaussian fields on the grid, whose range is a share of the root of the region's area. */
  RandomField fields(double share) {
    double right = frame.x0() + frame.dx() * frame.columns();
    double top = frame.y0() + frame.dy() * frame.rows();
    return RandomField.exponential(
        Region.box(frame.x0(), frame.y0(), right, top),
        frame.columns(),
        frame.rows(),
        1,
        share * Math.sqrt(region.area()));
  }

  /** Whole days from the first event to the last, in about this many equal steps. */
  double[] breaks(int steps) {
    var times = Arrays.stream(dated.t()).summaryStatistics();
    double start = Math.floor(times.getMin());
    double days = Math.ceil(times.getMax()) - start;
    return IntStream.rangeClosed(0, steps)
        .mapToDouble(k -> start + Math.rint(days * k / steps))
        .distinct()
        .toArray();
  }
}
