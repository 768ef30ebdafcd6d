package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.time.Clock;
import org.spcrossfit.internal.time.TimeText;
import org.spcrossfit.internal.time.Times;

/** A point pattern. A fit drops unusable events with a warning. */
public final class Events implements Serializable {
  private static final long serialVersionUID = 1L;

  final Points points;

  /** As they were given, if that was not as plain numbers; otherwise null. */
  final Times times;

  final Clock clock;
  final Remarks remarks;

  /** Null if none is stated. */
  final Crs system;

  private final Map<String, Mark> marks;

  Events(Points points) {
    this(points, null, Clock.NUMBERS, new Remarks());
  }

  Events(Points points, Times times, Clock clock, Remarks remarks) {
    this(points, times, clock, remarks, null, Map.of());
  }

  private Events(
      Points points,
      Times times,
      Clock clock,
      Remarks remarks,
      Crs system,
      Map<String, Mark> marks) {
    this.marks = marks;
    this.system = system;
    this.points = points;
    this.times = times;
    this.clock = clock;
    this.remarks = remarks;
  }

  static Events timed(Points places, Times times) {
    Remarks remarks = new Remarks();
    Clock clock = Clock.of(times, remarks);
    double[] t = matching(places.x(), clock.instants(times, "the events", remarks), "t");
    Points points =
        new Points(places.x(), places.y(), t, places.replicate(), places.replicates())
            .counted(places.count());
    return new Events(points, clock.dated() ? times : null, clock, remarks);
  }

  /** Events in space. */
  public static Events of(double[] x, double[] y) {
    return new Events(Points.of(x.clone(), matching(x, y, "y")));
  }

  /** Events in space and time. The model then needs a {@link Model#period}. */
  public static Events of(double[] x, double[] y, double[] t) {
    return new Events(new Points(x.clone(), matching(x, y, "y"), matching(x, t, "t"), null, 1));
  }

  /**
   * Events on dates or at date-times, of any class of {@code java.time}; null is missing. Their
   * {@link #t()} is days since 1970. Dates elsewhere in the model mean days in these events' time
   * zone.
   */
  public static Events of(double[] x, double[] y, List<? extends Temporal> times) {
    return timed(of(x, y).points, TimeText.of(times, "the events", false));
  }

  /** Independent patterns with one intensity on one region. Some may be empty. */
  public static Events replicates(List<Events> patterns) {
    List<Crs> systems =
        patterns.stream().map(p -> p.system).filter(Objects::nonNull).distinct().toList();
    if (systems.size() > 1) {
      throw input("Replicates must be in one coordinate system.");
    }
    return joined(patterns).in(systems.isEmpty() ? null : systems.get(0));
  }

  /**
   * These events, stated to be in a coordinate system. Formulas and results then use it too, as do
   * data that state none.
   */
  public Events in(CoordinateSystem coordinates) {
    return in(coordinates.crs);
  }

  Events in(Crs stated) {
    return new Events(points, times, clock, remarks, stated, marks);
  }

  /**
   * With a column of numbers, such as each person's age. NaN is missing. See {@link
   * Covariate#named}.
   */
  public Events with(String column, double[] values) {
    return with(column, new Mark(values.clone(), List.of(), false));
  }

  /** With a column of text, such as each event's type or image. Null is missing. */
  public Events with(String column, List<String> values) {
    return with(column, Mark.of(values));
  }

  private Events with(String column, Mark mark) {
    matching(points.x(), mark.values(), column);
    return new Events(points, times, clock, remarks, system, Image.plus(marks, column, mark));
  }

  Mark mark(String column) {
    if (!marks.containsKey(column)) {
      throw input(
          "The events have no column %s. Add it with Events.with. They have: %s.",
          column, Wording.list(new TreeSet<>(marks.keySet())));
    }
    return marks.get(column);
  }

  /** Other events, on the same clock and in the same system. */
  Events at(Points others) {
    return new Events(others, null, clock, remarks, system, Map.of());
  }

  /** With each point standing for so many events, as with deaths by address. */
  public Events counted(double[] counts) {
    return new Events(
        points.counted(matching(points.x(), counts, "the counts")),
        times,
        clock,
        remarks,
        system,
        marks);
  }

  private static Events joined(List<Events> patterns) {
    if (patterns.isEmpty()) {
      throw input("The list of replicated patterns is empty.");
    }
    if (patterns.stream().anyMatch(p -> !p.marks.isEmpty())) {
      throw input("Add columns to the replicates as a whole, after joining them.");
    }
    boolean timed = patterns.get(0).hasTimes();
    if (patterns.stream().anyMatch(p -> p.hasTimes() != timed || p.points.replicates() > 1)) {
      throw input("Replicates must be single patterns, either all with times or all without.");
    }
    int[] replicate =
        IntStream.range(0, patterns.size())
            .flatMap(r -> IntStream.range(0, patterns.get(r).size()).map(i -> r))
            .toArray();
    Points all =
        new Points(
                pooled(patterns, Points::x),
                pooled(patterns, Points::y),
                timed ? pooled(patterns, Points::t) : null,
                replicate,
                patterns.size())
            .counted(
                patterns.stream().allMatch(p -> p.points.count() == null)
                    ? null
                    : pooled(
                        patterns,
                        p ->
                            p.count() != null
                                ? p.count()
                                : DoubleStream.generate(() -> 1).limit(p.size()).toArray()));
    if (patterns.stream().allMatch(p -> p.times == null)) {
      return new Events(all, null, patterns.get(0).clock, new Remarks());
    }
    return timed(
        all,
        Times.joined(
            patterns.stream().map(p -> p.times == null ? Times.numbers(p.t()) : p.times).toList(),
            "the events"));
  }

  /** The number of events, over all replicates. */
  public int size() {
    return points.size();
  }

  /** The first coordinates. */
  public double[] x() {
    return points.x().clone();
  }

  /** The second coordinates. */
  public double[] y() {
    return points.y().clone();
  }

  /** Whether the events are in space and time. */
  public boolean hasTimes() {
    return points.t() != null;
  }

  /** The times, or none for a spatial pattern. */
  public double[] t() {
    return hasTimes() ? points.t().clone() : new double[0];
  }

  private static double[] matching(double[] x, double[] other, String name) {
    if (other.length != x.length) {
      throw input("There are %,d values of x but %,d of %s.", x.length, other.length, name);
    }
    return other.clone();
  }

  private static double[] pooled(List<Events> patterns, Function<Points, double[]> column) {
    return patterns.stream()
        .map(p -> column.apply(p.points))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
