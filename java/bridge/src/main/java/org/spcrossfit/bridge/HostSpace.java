package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.WellKnownBinary;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.projection.Longitudes;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.projection.Projector;
import org.spcrossfit.internal.projection.Systems;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Remarks;

/**
 * Reads a request's coordinate systems and geometries, and has the host project, by the question
 * {@code project}.
 */
final class HostSpace {
  private HostSpace() {}

  static Projector projector(Host host) {
    return (from, to, x, y) -> {
      Bundle answer =
          host.ask(
              new Bundle()
                  .putStrings("ask", "project")
                  .putStrings("from", (String) from.definition())
                  .putStrings("to", (String) to.definition())
                  .put("x", x)
                  .put("y", y));
      return new double[][] {answer.doubles("x"), answer.doubles("y")};
    };
  }

  /** What the entry crs states, for each part of an input that states anything. */
  static List<Crs> systems(Bundle input) {
    return Requests.texts(input, "crs").stream()
        .distinct()
        .map(Crs::parse)
        .filter(Objects::nonNull)
        .toList();
  }

  /** Null if there is none. */
  static Crs system(Bundle input) {
    return systems(input).stream().findFirst().orElse(null);
  }

  /**
   * From WKB packed in little-endian ints, with its count; or from the rings or paths of one
   * feature.
   */
  static Features features(Bundle part, String what) {
    if (part.has("wkb")) {
      ByteBuffer bytes =
          ByteBuffer.allocate(Integer.BYTES * part.ints("wkb").length)
              .order(ByteOrder.LITTLE_ENDIAN);
      bytes.asIntBuffer().put(part.ints("wkb"));
      return WellKnownBinary.read(bytes, part.integer("count"), what);
    }
    Features.Gatherer features = new Features.Gatherer(what);
    int[] sizes = part.ints(part.has("hole") ? "ring_size" : "path_size");
    int[] hole = part.has("hole") ? part.ints("hole") : null;
    double[] x = part.doubles("x");
    double[] y = part.doubles("y");
    for (int k = 0, from = 0; k < sizes.length; from += sizes[k++]) {
      features.add(
          Arrays.copyOfRange(x, from, from + sizes[k]),
          Arrays.copyOfRange(y, from, from + sizes[k]),
          hole == null
              ? Features.PartKind.PATH
              : hole[k] != 0 ? Features.PartKind.HOLE : Features.PartKind.SHELL);
    }
    features.endFeature();
    return features.build();
  }

  /** The operation that unites polygons into a window's rings. */
  static Bundle outline(Bundle request) {
    Features polygons = features(request, Systems.WINDOW);
    Crs system = system(request);
    if (system == null || !system.angular() || !leapsDateLine(polygons)) {
      return rings(Features.of(Windows.union(polygons)));
    }
    // One ring may be the sides of a wide box, which only the events can tell.
    return rings(
        polygons.parts() == 1
            ? polygons
            : Features.of(Windows.union(new Longitudes(Longitudes.TURN / 2, true).of(polygons))));
  }

  /**
   * The operation that says how to draw a fit's window and events beside its maps. It is empty if
   * they need no change.
   */
  static Bundle drawing(Job job) {
    Plane plane = job.domain().plane();
    Window window = job.domain().window();
    if (plane.systems() == null
        || !(plane.systems().anyAngular()
            || plane.foreign()
            || !plane.systems().of(Systems.WINDOW).equals(plane.own()))) {
      return new Bundle();
    }
    double[][] events = plane.toUser(job.events().x(), job.events().y());
    Bundle reply = new Bundle().put("x", events[0]);
    if (window == null || window.rings().isEmpty()) {
      return reply;
    }
    Features outline = Features.of(window);
    outline = plane.foreign() ? outline.densified(outline.length() / 1000) : outline;
    double[][] vertices = plane.toUser(outline.x(), outline.y());
    return reply.putAll("window", rings(outline.at(vertices[0], vertices[1])));
  }

  /**
   * Simulation from given parameters takes coordinates as they are, so they must be on one plane.
   */
  static void requireOnePlane(Bundle request, Host host, double[] box) {
    Map<String, List<Crs>> stated = new LinkedHashMap<>();
    stated.put(Systems.WINDOW, systems(request.under("window")));
    stated.put("the intensity", systems(request.under("intensity")));
    if (stated.values().stream().flatMap(List::stream).anyMatch(Crs::angular)) {
      throw input(
          "Simulation from given parameters needs projected coordinates, not longitude and latitude. Project the data, as to the local UTM zone, or simulate from a fit.");
    }
    Systems systems =
        new Systems(
            projector(host),
            stated,
            null,
            Points.of(new double[] {box[0], box[2]}, new double[] {box[1], box[3]}),
            new Remarks());
    if (!systems.outside(systems.user()).isEmpty()) {
      throw input(
          "The coordinate systems of the window (%s) and the intensity (%s) differ. Project them to one.",
          systems.user().name(), systems.of("the intensity").name());
    }
  }

  private static boolean leapsDateLine(Features polygons) {
    return IntStream.range(0, polygons.parts())
        .anyMatch(
            part ->
                IntStream.range(polygons.start()[part] + 1, polygons.start()[part + 1])
                    .mapToDouble(i -> Math.abs(polygons.x()[i] - polygons.x()[i - 1]))
                    .anyMatch(step -> step > Longitudes.TURN / 2 && step < Longitudes.TURN));
  }

  /** Open, as a window's entries are. */
  private static Bundle rings(Features rings) {
    int[] kept =
        IntStream.range(0, rings.parts())
            .flatMap(part -> IntStream.range(rings.start()[part], rings.start()[part + 1] - 1))
            .toArray();
    return new Bundle()
        .put("x", Subsets.of(rings.x(), kept))
        .put("y", Subsets.of(rings.y(), kept))
        .putInts(
            "ring_size",
            IntStream.range(0, rings.parts())
                .map(part -> rings.start()[part + 1] - rings.start()[part] - 1)
                .toArray())
        .putInts(
            "hole",
            Arrays.stream(rings.kind())
                .mapToInt(kind -> kind == Features.PartKind.HOLE ? 1 : 0)
                .toArray());
  }
}
