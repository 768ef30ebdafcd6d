package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.PixelCentres;
import org.spcrossfit.internal.geometry.PixelOrder;

/** Values that are constant on the pixels of a grid. NaN is missing. */
public final class Raster implements Serializable {
  private static final long serialVersionUID = 1L;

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
    PixelOrder layout =
        PixelOrder.of("the raster", new double[] {x0, y0, dx, dy}, columns, rows, false);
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
    PixelCentres centres = PixelCentres.of(x, y);
    return new Raster(centres.grid(), centres.arrange(values));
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
}
