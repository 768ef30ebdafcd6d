package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Layout;
import org.spcrossfit.internal.support.Memory;

/** Values that are constant on the pixels of a grid. NaN is missing. */
public final class Raster implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How far, as a share of a pixel, rounding in a file may have moved a centre. */
  private static final double OFF_CENTRE = 1e-3;

  final Grid grid;
  final double[] values;

  Raster(Grid grid, double[] values) {
    this.grid = grid;
    this.values = values;
  }

  /**
   * A raster given row by row.
   *
   * @param x0 with {@code y0}, the outer corner of the first pixel
   * @param dy the step between rows, negative if they run southward
   */
  public static Raster of(
      double x0, double y0, double dx, double dy, int columns, int rows, double[] values) {
    Layout layout = Layout.of("the raster", new double[] {x0, y0, dx, dy}, columns, rows, false);
    if (values.length != layout.grid().size()) {
      throw input(
          "A raster of %d by %d pixels cannot have %,d values.", columns, rows, values.length);
    }
    double[] ordered = new double[values.length];
    Arrays.setAll(ordered, pixel -> values[layout.position(pixel)]);
    return new Raster(layout.grid(), ordered);
  }

  /** A raster from a table of pixel centres in any order. Pixels not listed are missing. */
  public static Raster fromCentres(double[] x, double[] y, double[] values) {
    if (x.length != y.length || x.length != values.length) {
      throw input("Each pixel needs an x, a y and a value, but the columns differ in length.");
    }
    double[] across = spacing(x, "x");
    double[] up = spacing(y, "y");
    Memory.require(8 * across[2] * up[2], "The raster");
    double[] frame = {across[0], up[0], across[1], up[1]};
    Grid grid = Layout.of("the raster", frame, (int) across[2], (int) up[2], false).grid();
    double[] ordered = new double[grid.size()];
    Arrays.fill(ordered, Double.NaN);
    BitSet seen = new BitSet();
    for (int i = 0; i < x.length; i++) {
      int pixel = grid.pixelOf(x[i], y[i]);
      if (seen.get(pixel)) {
        throw input("The pixel at (%s, %s) is listed twice. Keep one value.", x[i], y[i]);
      }
      seen.set(pixel);
      ordered[pixel] = values[i];
    }
    return new Raster(grid, ordered);
  }

  /** The value at a point, or NaN outside. */
  public double at(double x, double y) {
    int pixel = grid.pixelOf(x, y);
    return pixel < 0 ? Double.NaN : values[pixel];
  }

  /** The values row by row from the south-west, however they were given. */
  public double[] values() {
    return values.clone();
  }

  /** The pixels along x. */
  public int columns() {
    return grid.nx();
  }

  /** The pixels along y. */
  public int rows() {
    return grid.ny();
  }

  /** The western edge. */
  public double x0() {
    return grid.x0();
  }

  /** The southern edge. */
  public double y0() {
    return grid.y0();
  }

  /** A pixel's width. */
  public double dx() {
    return grid.dx();
  }

  /** A pixel's height, which is positive. */
  public double dy() {
    return grid.dy();
  }

  double[] frame() {
    return new double[] {x0(), y0(), dx(), dy()};
  }

  /** The first edge, the step and the number of steps. */
  private static double[] spacing(double[] centres, String name) {
    double[] sorted = Arrays.stream(centres).sorted().toArray();
    double span = sorted.length == 0 ? 0 : sorted[sorted.length - 1] - sorted[0];
    if (!(span > 0 && Double.isFinite(span))) {
      throw input("The pixel centres need at least two values of %s, and none missing.", name);
    }
    double least = span;
    for (int i = 1; i < sorted.length; i++) {
      double gap = sorted[i] - sorted[i - 1];
      least = gap > 1e-8 * span ? Math.min(least, gap) : least;
    }
    double steps = 0;
    for (int i = 1; i < sorted.length; i++) {
      steps += Math.rint((sorted[i] - sorted[i - 1]) / least);
    }
    double step = span / steps;
    for (double centre : sorted) {
      if (Math.abs(Math.IEEEremainder(centre - sorted[0], step)) > OFF_CENTRE * step) {
        throw input(
            "The values of %s are not evenly spaced, so they are not pixel centres. For scattered"
                + " points use Covariate.samples.",
            name);
      }
    }
    return new double[] {sorted[0] - step / 2, step, steps + 1};
  }
}
