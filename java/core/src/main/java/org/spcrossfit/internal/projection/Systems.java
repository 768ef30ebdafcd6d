package org.spcrossfit.internal.projection;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/** Settles which coordinate system each input is in, and converts between them. */
public final class Systems {
  public static final String EVENTS = "the points";
  public static final String WINDOW = "the window";

  private static final int EVENTS_SAMPLED = 1000;

  /** Two systems that put every place within this many metres of the same numbers are one. */
  private static final double SAME_PLACE = 0.01;

  /**
   * A segment this long, in metres, bends by under 10 cm in another projection or over the globe.
   */
  private static final double STRAIGHT = 2000;

  private static final int MOST_ADDED_VERTICES = 2_000_000;

  private final Projector projector;
  private final Map<String, Crs> byInput = new LinkedHashMap<>();
  private final List<Crs> distinct = new ArrayList<>();
  private final double[][] sample;
  private final Crs user;
  private final Crs unstated;
  private Longitudes longitudes;

  /**
   * Settles the systems of some inputs.
   *
   * @param stated what the parts of each input state, by its name in messages, with the events
   *     first
   * @param given the user's system for inputs that state none, or null
   * @param places the events, or other places in the study that are in the first input's system
   */
  public Systems(
      Projector projector,
      Map<String, List<Crs>> stated,
      Crs given,
      Points places,
      Remarks remarks) {
    this.projector = projector;
    sample = sample(places);
    Crs degrees = given != null && given.angular() ? given : Crs.DEGREES;
    UnaryOperator<Crs> datum = system -> system.equals(Crs.SOME_DEGREES) ? degrees : system;
    List<List<Crs>> inputs = List.copyOf(stated.values());
    Crs first = inputs.stream().flatMap(List::stream).findFirst().map(datum).orElse(null);
    user = given != null && inputs.get(0).isEmpty() ? given : first;
    if (user != null) {
      distinct.add(user);
      requireDegrees(
          user,
          Features.box(sample[0], sample[1], 0, sample[0].length),
          stated.keySet().iterator().next(),
          true);
    }
    List<String> silent = new ArrayList<>();
    stated.forEach(
        (what, parts) -> {
          for (Crs part : parts) {
            Crs system = canonical(datum.apply(part));
            Crs before = byInput.put(what, system);
            if (before != null && !before.equals(system)) {
              throw input(
                  "The parts of %s are in different coordinate systems, %s and %s. Transform them to one.",
                  what, before.name(), system.name());
            }
          }
          if (parts.isEmpty()) {
            silent.add(what);
          } else if (parts.contains(Crs.SOME_DEGREES) && !degrees.equals(given)) {
            remarks
                .notes()
                .add(
                    "The coordinates of %s are named as longitude and latitude, so they were taken as degrees on WGS 84."
                        .formatted(what));
          }
        });
    boolean mixed = distinct.size() > 1;
    unstated = given == null ? user : canonical(given);
    if (given == null && mixed && inputs.get(0).isEmpty()) {
      throw input(
          "The data are in several coordinate systems (%s), and that of %s is not stated. Give it as crs.",
          Wording.list(distinct.stream().map(Crs::name).toList()), silent.get(0));
    }
    if (given == null && user != null && user.angular() && inputs.get(0).isEmpty()) {
      remarks
          .notes()
          .add(
              "The points state no coordinate system, so they were taken to be in degrees, as the other data are.");
    }
    if (given == null && mixed && !silent.isEmpty()) {
      remarks
          .notes()
          .add(
              "No coordinate system is stated for %s, so that of the points was taken, %s."
                  .formatted(Wording.list(silent), user.name()));
    }
    if (given != null && silent.isEmpty() && !byInput.containsValue(unstated)) {
      remarks
          .warnings()
          .add(
              "crs has no effect on this fit: it applies only to data that state no coordinate system of their own.");
    }
  }

  /**
   * The events' system, in which formulas and results have their coordinates. Null if no input
   * states any.
   */
  public Crs user() {
    return user;
  }

  /** The system of inputs that state none. */
  public Crs unstated() {
    return unstated;
  }

  public Crs of(String input) {
    return byInput.getOrDefault(input, unstated);
  }

  /** The inputs that are in any other system than this. */
  public List<String> outside(Crs system) {
    return byInput.keySet().stream().filter(input -> !of(input).equals(system)).toList();
  }

  public boolean anyAngular() {
    return distinct.stream().anyMatch(Crs::angular);
  }

  /** By default, those that suit the events. */
  public Longitudes longitudes() {
    if (longitudes == null) {
      longitudes =
          Longitudes.around(Arrays.stream(eventDegrees()).filter(Double::isFinite).toArray());
    }
    return longitudes;
  }

  public void useLongitudes(Longitudes chosen) {
    longitudes = chosen;
  }

  /**
   * The least and greatest longitude of a sample of the events; for a worldwide study, a whole
   * turn.
   */
  public double[] eventSpan() {
    if (!longitudes().regional()) {
      return new double[] {
        longitudes().centre() - Longitudes.TURN / 2, longitudes().centre() + Longitudes.TURN / 2
      };
    }
    double[] x = Arrays.stream(eventDegrees()).map(longitudes()::of).toArray();
    double[] box = Features.box(x, x, 0, x.length);
    return box[0] <= box[2] ? new double[] {box[0], box[2]} : new double[2];
  }

  /** Whether a window in a system holds either pole. */
  public boolean holdsPole(Crs system, Window window) {
    double[][] poles =
        project(
            Crs.DEGREES,
            system,
            new double[2],
            new double[] {Longitudes.TURN / 4, -Longitudes.TURN / 4});
    return window.contains(poles[0][0], poles[1][0]) || window.contains(poles[0][1], poles[1][1]);
  }

  /** Gives {x, y}, with NaN where a place has no image. The arrays may be those given. */
  public double[][] convert(Crs from, Crs to, double[] x, double[] y) {
    double[][] places = project(from, to, x, y);
    return to.angular()
        ? new double[][] {Arrays.stream(places[0]).map(longitudes()::of).toArray(), places[1]}
        : places;
  }

  /** Edges are straight in the features' own system, so long ones gain vertices. */
  public Features convert(Crs from, Crs to, Features features, String what) {
    requireDegrees(
        from, Features.box(features.x(), features.y(), 0, features.x().length), what, false);
    Features own = from.angular() ? longitudes().of(features) : features;
    if (from.equals(to)) {
      return own;
    }
    Features dense = densified(own, from);
    double[][] places = convert(from, to, dense.x(), dense.y());
    if (Arrays.stream(places[0]).anyMatch(Double::isNaN)) {
      throw input(
          "Part of %s cannot be transformed from %s to %s. Check its coordinate system, or crop it to the study region.",
          what, from.name(), to.name());
    }
    if (to.angular()) {
      keepPartsWhole(dense, places[0]);
    }
    return dense.at(places[0], places[1]);
  }

  /**
   * Refuses a box that cannot be in its system. One with some latitudes in range passes if {@code
   * stray} ones may be dropped.
   */
  public static void requireDegrees(Crs system, double[] box, String what, boolean stray) {
    double south = Math.abs(box[1]);
    double north = Math.abs(box[3]);
    double limit = Longitudes.TURN / 4 + (stray ? 0 : 5);
    if (system.angular()
        && box[1] <= box[3]
        && (stray ? Math.min(south, north) : Math.max(south, north)) > limit) {
      throw input(
          "The coordinates of %s (%s) are taken as longitude and latitude, but no latitude is beyond 90 degrees. Check that x is the longitude, or state their coordinate system.",
          what, Wording.extent(box));
    }
  }

  static Features densified(Features features, Crs system) {
    return features.densified(
        Math.max(STRAIGHT / system.roughStep(), features.length() / MOST_ADDED_VERTICES));
  }

  /** Without a change of longitudes. */
  double[][] project(Crs from, Crs to, double[] x, double[] y) {
    if (from.equals(to) || x.length == 0) {
      return new double[][] {x, y};
    }
    double[][] places = projector.convert(from, to, x, y);
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(places[0][i] + places[1][i] + x[i] + y[i])) {
        places[0][i] = Double.NaN;
        places[1][i] = Double.NaN;
      }
    }
    return places;
  }

  /** A part on the far side of the globe must not be torn where the longitudes start again. */
  private static void keepPartsWhole(Features features, double[] x) {
    for (int part = 0; part < features.parts(); part++) {
      for (int i = features.start()[part] + 1; i < features.start()[part + 1]; i++) {
        x[i] = new Longitudes(x[i - 1], true).of(x[i]);
      }
    }
  }

  private double[] eventDegrees() {
    return user.angular() ? sample[0] : project(user, Crs.DEGREES, sample[0], sample[1])[0];
  }

  /**
   * Spellings, axis orders and height datums differ without end, so systems are compared by what
   * they do.
   */
  private Crs canonical(Crs system) {
    Crs same =
        distinct.stream()
            .filter(known -> known.equals(system) || agree(known, system))
            .findFirst()
            .orElse(null);
    if (same == null) {
      distinct.add(system);
    }
    return same == null ? system : same;
  }

  private boolean agree(Crs one, Crs other) {
    if (one.angular() != other.angular()) {
      return false;
    }
    double[][] a = project(user, one, sample[0], sample[1]);
    double[][] b = project(user, other, sample[0], sample[1]);
    boolean compared = a[0].length == 0;
    for (int i = 0; i < a[0].length; i++) {
      double across =
          one.angular()
              ? Math.IEEEremainder(a[0][i] - b[0][i], Longitudes.TURN)
              : a[0][i] - b[0][i];
      double apart = Math.hypot(across, a[1][i] - b[1][i]) * one.roughStep();
      if (apart > SAME_PLACE) {
        return false;
      }
      compared |= !Double.isNaN(apart);
    }
    return compared;
  }

  private static double[][] sample(Points places) {
    int stride = 1 + places.size() / EVENTS_SAMPLED;
    int[] chosen =
        IntStream.iterate(0, i -> i < places.size(), i -> i + stride)
            .filter(i -> Double.isFinite(places.x()[i] + places.y()[i]))
            .toArray();
    return new double[][] {
      Arrays.stream(chosen).mapToDouble(i -> places.x()[i]).toArray(),
      Arrays.stream(chosen).mapToDouble(i -> places.y()[i]).toArray()
    };
  }
}
