package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.projection.Crs;

/** The window in which events were looked for, with its boundary. */
public final class Region implements Serializable {
  private static final long serialVersionUID = 1L;

  final Window window;

  /** Null if none is stated. */
  final Crs system;

  private Region(Window window) {
    this(window, null);
  }

  private Region(Window window, Crs system) {
    this.window = window;
    this.system = system;
  }

  /**
   * This region, stated to be in a coordinate system. Across the date line, let its longitudes run
   * on past 180.
   */
  public Region in(CoordinateSystem coordinates) {
    return new Region(window, coordinates.crs);
  }

  /** A rectangle. */
  public static Region box(double xmin, double ymin, double xmax, double ymax) {
    return new Region(Windows.box(xmin, ymin, xmax, ymax));
  }

  /** One polygon. Its ring may be open or closed, and run either way. */
  public static Region polygon(double[] x, double[] y) {
    return polygons(List.<double[][]>of(new double[][] {x, y}), List.of());
  }

  /** Polygons with holes, each ring as {@code {x, y}}. Outer rings that meet are united. */
  public static Region polygons(List<double[][]> outer, List<double[][]> holes) {
    List<double[][]> rings = Stream.concat(outer.stream(), holes.stream()).toList();
    if (rings.stream().anyMatch(ring -> ring.length != 2 || ring[0].length != ring[1].length)) {
      throw input("Give each ring as two arrays of one length, {x, y}.");
    }
    return new Region(
        Windows.polygons(
            rings.stream().flatMapToDouble(ring -> Arrays.stream(ring[0])).toArray(),
            rings.stream().flatMapToDouble(ring -> Arrays.stream(ring[1])).toArray(),
            rings.stream().mapToInt(ring -> ring[0].length).toArray(),
            IntStream.range(0, rings.size()).map(k -> k < outer.size() ? 0 : 1).toArray()));
  }

  /** The pixels whose value is neither 0 nor NaN. */
  public static Region mask(Raster raster) {
    int[] inside = Arrays.stream(raster.values).mapToInt(v -> Math.abs(v) > 0 ? 1 : 0).toArray();
    return new Region(Windows.mask(raster.frame(), raster.columns(), raster.rows(), false, inside));
  }

  /** The area, in squared units of the coordinates. */
  public double area() {
    return window.area();
  }

  /** Whether a point is inside or on the boundary. */
  public boolean contains(double x, double y) {
    return window.contains(x, y);
  }
}
