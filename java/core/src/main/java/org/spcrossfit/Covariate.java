package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.spcrossfit.api.PixelSource;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.pipeline.EventColumn;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.UnreadRaster;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.time.Clock;
import org.spcrossfit.internal.time.TimeSteps;
import org.spcrossfit.internal.time.TimeText;
import org.spcrossfit.internal.time.Times;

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

  /** The covariate that this one stands for, once the events' clock is known. */
  @FunctionalInterface
  private interface OnClock extends Serializable {
    Covariate on(Clock clock, Remarks remarks);
  }

  /** How a covariate was made from another, so that it can be made again from a replacement. */
  private record Derivation(Covariate source, Maker step) implements Serializable {
    @FunctionalInterface
    interface Maker extends Serializable {
      Covariate apply(Covariate source);
    }
  }

  /** Null for a function. */
  final Layer layer;

  final boolean inSpace;
  final boolean inTime;
  final Reader reader;

  /** Empty unless it is a factor. */
  final List<String> levels;

  /** What a distance is measured to; otherwise null. */
  Features targets;

  /** Null if none is stated. */
  Crs system;

  private final String name;

  /** Each is null unless the covariate was made in that way. */
  private OnClock onClock;

  private Derivation derivation;
  private boolean daily;
  private transient Function<Sites, int[]> events;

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

  /**
   * A raster that is too large to hold, and is read only where it is needed. Its grid is given as
   * for {@link Raster#of}. If the region has too many of its pixels for the exact scheme, the
   * logistic one is used.
   */
  public static Covariate onDemand(
      String name,
      double x0,
      double y0,
      double dx,
      double dy,
      int columns,
      int rows,
      PixelSource source) {
    return unread(
        Layer.unread(
            name,
            new double[] {x0, y0, dx, dy},
            new UnreadRaster(columns, rows, Objects.requireNonNull(source, "source"))));
  }

  private static Covariate unread(Layer layer) {
    return new Covariate(
        layer.name(),
        layer,
        true,
        false,
        (sites, index, row) -> sites.measured(layer.name())[row],
        List.of());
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

  /**
   * Values that are the same everywhere, each holding from its date or date-time to the next. The
   * last holds as long as the one before it, unless one more time gives its end.
   */
  public static Covariate table(String name, List<? extends Temporal> starts, double[] values) {
    return steps(name, TimeText.of(starts, "the covariate " + name, true), values.clone());
  }

  /** Rasters on one grid, with times as for {@link #table(String, List, double[])}. */
  public static Covariate stack(
      String name, List<? extends Temporal> starts, List<Raster> rasters) {
    Times times = TimeText.of(starts, "the covariate " + name, true);
    List<Raster> held = List.copyOf(rasters);
    return waiting(
        name,
        true,
        (clock, remarks) -> {
          TimeSteps steps =
              TimeSteps.of(times, held.size(), clock, "the covariate " + name, remarks);
          return stack(
              name, steps.breaks(), Arrays.stream(steps.order()).mapToObj(held::get).toList());
        });
  }

  static Covariate steps(String name, Times times, double[] values) {
    return waiting(
        name,
        false,
        (clock, remarks) -> {
          TimeSteps steps =
              TimeSteps.of(times, values.length, clock, "the covariate " + name, remarks);
          return table(name, steps.breaks(), Subsets.of(values, steps.order()));
        });
  }

  /** Values known only at some points. The fit then needs the quadrature or logistic scheme. */
  public static Covariate samples(String name, double[] x, double[] y, double[] values) {
    if (values.length != x.length) {
      throw input("The covariate %s has %,d values for %,d points.", name, values.length, x.length);
    }
    return stored(Layer.samples(name, x.clone(), y.clone(), missing(values)), values.clone());
  }

  /** A value for each of some polygons. Where they overlap, the first counts. */
  public static Covariate polygons(String name, Geometries polygons, double[] values) {
    if (values.length != polygons.features.count()) {
      throw input(
          "The covariate %s has %,d values for %,d polygons.",
          name, values.length, polygons.features.count());
    }
    return stored(Layer.polygons(name, polygons.features, missing(values)), values.clone());
  }

  /** The distance to the nearest of some points, lines or polygons, which is 0 inside a polygon. */
  public static Covariate distanceTo(String name, Geometries targets) {
    Covariate distance =
        new Covariate(
            name, null, true, false, (sites, index, row) -> sites.measured(name)[row], List.of());
    distance.targets = targets.features;
    return distance;
  }

  /** A function of the events' coordinates. */
  public static Covariate function(String name, OfPlace function) {
    Reader reader = (sites, index, row) -> function.at(sites.x(row), sites.y(row));
    return new Covariate(name, null, true, false, reader, List.of());
  }

  /** A function of the coordinates and the time. For the time alone, {@link #map} {@link #t()}. */
  public static Covariate function(String name, OfPlaceAndTime function) {
    Reader reader = (sites, index, row) -> function.at(sites.x(row), sites.y(row), sites.t(row));
    return new Covariate(name, null, true, true, reader, List.of());
  }

  /**
   * Whatever has this name in the data: each {@link Image}'s own covariate, the column that names
   * the images, or a column of the {@link Events}. Such a column needs {@link Model#controls},
   * unless it is the same throughout each image.
   */
  public static Covariate named(String name) {
    return new Covariate(name, null, false, false, null, List.of());
  }

  /** The same everywhere. With levels, the value is a code. */
  static Covariate constant(String name, double value, List<String> levels) {
    return new Covariate(name, null, false, false, (sites, index, row) -> value, levels);
  }

  /** A column of the events, in one image. */
  static Covariate ofEvents(EventColumn column, Mark mark, int image) {
    Covariate covariate =
        new Covariate(
            column.name(),
            null,
            false,
            false,
            (sites, index, row) -> mark.values()[index[row]],
            mark.levels());
    covariate.events = sites -> column.positions(sites, image);
    return covariate;
  }

  /** For a column of the events, the position of each site's value; otherwise null. */
  int[] positions(Sites sites) {
    return events == null ? null : events.apply(sites);
  }

  boolean isPlaceholder() {
    return reader == null && onClock == null;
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

  /** The local time of day, from 0 to 24, for events with date-times. */
  public static Covariate hour() {
    return waiting(
        "hour",
        false,
        (clock, remarks) -> {
          Covariate hour =
              new Covariate(
                  "hour",
                  null,
                  false,
                  true,
                  (sites, index, row) -> clock.hour(sites.t(row)),
                  List.of());
          hour.daily = true;
          return hour;
        });
  }

  /** The name that coefficients, messages and intensity expressions use. */
  public String name() {
    return name;
  }

  /** This covariate, with its pixels, samples or geometries stated to be in a coordinate system. */
  public Covariate in(CoordinateSystem coordinates) {
    if (!inSpace
        || (source().layer == null && source().targets == null && source().onClock == null)) {
      throw input(
          "%s has no coordinates of its own to be in a system. A function takes the events'.",
          name);
    }
    return in(coordinates.crs);
  }

  Covariate in(Crs stated) {
    if (derivation != null) {
      return derivation.step().apply(derivation.source().in(stated));
    }
    Covariate copy = new Covariate(name, layer, inSpace, inTime, reader, levels);
    OnClock later = onClock;
    copy.onClock = later == null ? null : (clock, remarks) -> later.on(clock, remarks).in(stated);
    copy.targets = targets;
    copy.system = stated;
    return copy;
  }

  /** A numeric covariate made from this one's values or codes. */
  public Covariate map(String newName, Transform transform) {
    Reader inner = reader;
    Reader outer =
        (sites, index, row) -> {
          double value = inner.at(sites, index, row);
          return Double.isNaN(value) ? value : transform.apply(value);
        };
    return derived(
        new Covariate(newName, layer, inSpace, inTime, outer, List.of()),
        source -> source.map(newName, transform));
  }

  /**
   * A factor whose codes, from 0, are this one's values. The first level in use is the reference.
   */
  public Covariate asFactor(List<String> levelNames) {
    if (levelNames.isEmpty() || Set.copyOf(levelNames).size() < levelNames.size()) {
      throw input("The factor %s needs levels with distinct names.", name);
    }
    List<String> names = List.copyOf(levelNames);
    return derived(
        new Covariate(name, layer, inSpace, inTime, reader, names),
        source -> source.asFactor(names));
  }

  /**
   * This covariate with {@code replace} applied to it, or else to what it was made from. Null means
   * no change.
   */
  Covariate remade(UnaryOperator<Covariate> replace) {
    Covariate replacement = replace.apply(this);
    if (replacement != null || derivation == null) {
      return replacement == null ? this : replacement;
    }
    Covariate source = derivation.source().remade(replace);
    return source.equals(derivation.source()) ? this : derivation.step().apply(source);
  }

  /** Null unless it has dates to be read on this clock. */
  Covariate on(Clock clock, Remarks remarks) {
    return onClock == null ? null : onClock.on(clock, remarks);
  }

  /** With a value for each of the places that a prediction is asked for, in place of its own. */
  Covariate given(double[] values) {
    return new Covariate(
        name, null, false, false, (sites, index, row) -> values[sites.places()[row]], levels);
  }

  /** With the values and levels of a column, one for each site, in place of its own. */
  Covariate given(Design.Column column) {
    return new Covariate(
        name,
        null,
        false,
        false,
        (sites, index, row) -> column.values()[row],
        levels.isEmpty() ? levels : column.levels());
  }

  /** This covariate, and the one that it was made from, under another name. */
  Covariate renamed(String other) {
    Covariate old = source();
    Covariate copy =
        old.targets != null
            ? new Covariate(
                other,
                null,
                true,
                false,
                (sites, index, row) -> sites.measured(other)[row],
                List.of())
            : old.layer != null && old.layer.unread() != null
                ? unread(old.layer.named(other))
                : new Covariate(
                    other,
                    old.layer == null ? null : old.layer.named(other),
                    old.inSpace,
                    old.inTime,
                    old.reader,
                    old.levels);
    copy.targets = old.targets;
    copy.system = old.system;
    copy.daily = old.daily;
    copy.events = old.events;
    Covariate numeric = remade(one -> one.equals(old) ? copy : null).map(other, value -> value);
    return levels.isEmpty() ? numeric : numeric.asFactor(levels);
  }

  /**
   * The last step on the way to this covariate that still has its source's name, such as a raster
   * as a factor.
   */
  Covariate variableItself() {
    return name.equals(source().name) ? this : derivation.source().variableItself();
  }

  /** What the fit reads in the end: this covariate, or the one that it was made from. */
  Covariate source() {
    return derivation == null ? this : derivation.source().source();
  }

  FormulaReads.Variable variable() {
    Covariate read = source();
    return new FormulaReads.Variable(
        read.name,
        read.layer != null || read.targets != null,
        read.inSpace,
        read.inTime,
        read.daily);
  }

  private Covariate derived(Covariate made, Derivation.Maker step) {
    made.derivation = new Derivation(this, step);
    return made;
  }

  private static Covariate waiting(String name, boolean inSpace, OnClock onClock) {
    Covariate covariate = new Covariate(name, null, inSpace, true, null, List.of());
    covariate.onClock = onClock;
    return covariate;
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
