package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;

/** A point pattern in projected coordinates. A fit drops unusable events with a warning. */
public final class Events implements Serializable {
  private static final long serialVersionUID = 1L;

  final Points points;

  Events(Points points) {
    this.points = points;
  }

  /** Events in space. */
  public static Events of(double[] x, double[] y) {
    return new Events(Points.of(x.clone(), matching(x, y, "y")));
  }

  /** Events in space and time. The model then needs a {@link Model#period}. */
  public static Events of(double[] x, double[] y, double[] t) {
    return new Events(new Points(x.clone(), matching(x, y, "y"), matching(x, t, "t"), null, 1));
  }

  /** Independent patterns with one intensity on one region. Some may be empty. */
  public static Events replicates(List<Events> patterns) {
    if (patterns.isEmpty()) {
      throw input("The list of replicated patterns is empty.");
    }
    boolean timed = patterns.get(0).hasTimes();
    if (patterns.stream().anyMatch(p -> p.hasTimes() != timed || p.points.replicates() > 1)) {
      throw input("Replicates must be single patterns, either all with times or all without.");
    }
    int[] replicate =
        IntStream.range(0, patterns.size())
            .flatMap(r -> IntStream.range(0, patterns.get(r).size()).map(i -> r))
            .toArray();
    return new Events(
        new Points(
            pooled(patterns, Points::x),
            pooled(patterns, Points::y),
            timed ? pooled(patterns, Points::t) : null,
            replicate,
            patterns.size()));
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
