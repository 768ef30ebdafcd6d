package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Sites;

/**
 * A named quantity that varies in space, in time or in both. NaN is missing. Functions must be safe
 * to call from several threads.
 */
public final class Covariate implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A function of one number. */
  @FunctionalInterface
  public interface Transform extends Serializable {
    /** The transformed value. */
    double apply(double value);
  }

  /** A function of the coordinates. */
  @FunctionalInterface
  public interface OfPlace extends Serializable {
    /** The value at a place. */
    double at(double x, double y);
  }

  /** A function of the coordinates and the time. */
  @FunctionalInterface
  public interface OfPlaceAndTime extends Serializable {
    /** The value at a place and time. */
    double at(double x, double y, double t);
  }

  /** {@code index} is the sites' positions in the layer, or null for a function. */
  @FunctionalInterface
  interface Reader extends Serializable {
    double at(Sites sites, int[] index, int row);
  }

  /** Null for a function. */
  final Layer layer;

  final boolean inSpace;
  final boolean inTime;
  final Reader reader;

  /** Empty unless it is a factor. */
  final List<String> levels;

  private final String name;

  private Covariate(
      String name,
      Layer layer,
      boolean inSpace,
      boolean inTime,
      Reader reader,
      List<String> levels) {
    if (name == null || name.isBlank()) {
      throw input("A covariate needs a name.");
    }
    this.name = name;
    this.layer = layer;
    this.inSpace = inSpace;
    this.inTime = inTime;
    this.reader = reader;
    this.levels = levels;
  }

  /** A raster. */
  public static Covariate raster(String name, Raster raster) {
    return stored(layer(name, raster, null, raster.values), raster.values);
  }

  /** Rasters on one grid, each holding from one of {@code breaks} to the next. */
  public static Covariate stack(String name, double[] breaks, List<Raster> rasters) {
    requireSlices(name, breaks, rasters.size());
    if (!rasters.stream().allMatch(raster -> raster.grid.matches(rasters.get(0).grid))) {
      throw input("The rasters of the stack %s must all be on one grid.", name);
    }
    double[] values = rasters.stream().flatMapToDouble(r -> Arrays.stream(r.values)).toArray();
    return stored(layer(name, rasters.get(0), breaks, values), values);
  }

  /** Values that are the same everywhere, each holding from one of {@code breaks} to the next. */
  public static Covariate table(String name, double[] breaks, double[] values) {
    requireSlices(name, breaks, values.length);
    return stored(Layer.table(name, breaks, missing(values)), values.clone());
  }

  /** Values known only at some points. The fit then needs the quadrature or logistic scheme. */
  public static Covariate samples(String name, double[] x, double[] y, double[] values) {
    if (values.length != x.length) {
      throw input("The covariate %s has %,d values for %,d points.", name, values.length, x.length);
    }
    return stored(Layer.samples(name, x.clone(), y.clone(), missing(values)), values.clone());
  }

  /** A function of the coordinates, such as the distance to a source. */
  public static Covariate function(String name, OfPlace function) {
    Reader reader = (sites, index, row) -> function.at(sites.x(row), sites.y(row));
    return new Covariate(name, null, true, false, reader, List.of());
  }

  /** A function of the coordinates and the time. For the time alone, {@link #map} {@link #t()}. */
  public static Covariate function(String name, OfPlaceAndTime function) {
    Reader reader = (sites, index, row) -> function.at(sites.x(row), sites.y(row), sites.t(row));
    return new Covariate(name, null, true, true, reader, List.of());
  }

  /** The first coordinate. */
  public static Covariate x() {
    return function("x", (x, y) -> x);
  }

  /** The second coordinate. */
  public static Covariate y() {
    return function("y", (x, y) -> y);
  }

  /** The time. */
  public static Covariate t() {
    return new Covariate("t", null, false, true, (sites, index, row) -> sites.t(row), List.of());
  }

  /** The name that coefficients, messages and intensity expressions use. */
  public String name() {
    return name;
  }

  /** A numeric covariate made from this one's values or codes. */
  public Covariate map(String newName, Transform transform) {
    Reader inner = reader;
    Reader outer =
        (sites, index, row) -> {
          double value = inner.at(sites, index, row);
          return Double.isNaN(value) ? value : transform.apply(value);
        };
    return new Covariate(newName, layer, inSpace, inTime, outer, List.of());
  }

  /**
   * A factor whose codes, from 0, are this one's values. The first level in use is the reference.
   */
  public Covariate asFactor(List<String> levelNames) {
    if (levelNames.isEmpty() || Set.copyOf(levelNames).size() < levelNames.size()) {
      throw input("The factor %s needs levels with distinct names.", name);
    }
    return new Covariate(name, layer, inSpace, inTime, reader, List.copyOf(levelNames));
  }

  private static Covariate stored(Layer layer, double[] values) {
    Reader reader = (sites, index, row) -> values[index[row]];
    return new Covariate(
        layer.name(), layer, layer.variesInSpace(), layer.variesInTime(), reader, List.of());
  }

  private static Layer layer(String name, Raster raster, double[] breaks, double[] values) {
    return Layer.raster(
        name, raster.frame(), raster.columns(), raster.rows(), false, breaks, missing(values));
  }

  private static int[] missing(double[] values) {
    return IntStream.range(0, values.length).filter(i -> Double.isNaN(values[i])).toArray();
  }

  private static void requireSlices(String name, double[] breaks, int slices) {
    if (slices == 0 || breaks.length != slices + 1) {
      throw input(
          "The covariate %s has %d time slices and %d breaks. Give each slice's start, and the"
              + " last one's end.",
          name, slices, breaks.length);
    }
  }
}
