package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.time.Clock;

/** Reads the data of a request into the core's types. */
final class Requests {
  private Requests() {}

  static Job job(Bundle request, Host host) {
    Window window = window(request.under("window"));
    Period period = period(request);
    List<Bundle> layers = numbered(request, "layers");
    Options options =
        OptionsReader.read(
            request.under("options"),
            new HostPcf(host, diameter(window, layers), period == null ? 0 : period.length()),
            new HostRegressor(host));
    List<Layer> stored = layers.stream().map(Requests::layer).toList();
    FormulaReads reads = reads(request, stored);
    Domain domain = reads.domain(window, period, stored, nodes(request));
    return new Job(
        events(request),
        domain,
        reads,
        new HostDesign(host, domain, reads.readsHour()),
        options,
        request.has("formula") ? request.string("formula") : "",
        new Remarks(texts(request, "notes"), texts(request, "warnings")));
  }

  /** From the layers, the arguments of each function, and the names that each term uses. */
  private static FormulaReads reads(Bundle request, List<Layer> layers) {
    Map<String, FormulaReads.Variable> known = new HashMap<>();
    for (Layer layer : layers) {
      known.put(
          layer.name(),
          new FormulaReads.Variable(
              layer.name(), true, layer.variesInSpace(), layer.variesInTime(), false));
    }
    for (Bundle function : numbered(request, "functions")) {
      String name = function.string("name");
      List<String> takes = function.strings("arguments");
      boolean daily = takes.contains("hour");
      known.put(
          name,
          new FormulaReads.Variable(
              name,
              false,
              takes.contains("x") || takes.contains("y"),
              daily || takes.contains("t"),
              daily));
    }
    return new FormulaReads(
        numbered(request, "reads").stream()
            .map(
                term ->
                    term.strings("names").stream()
                        .filter(known::containsKey)
                        .map(known::get)
                        .toList())
            .toList());
  }

  /** None if absent. */
  static List<String> texts(Bundle bundle, String name) {
    return bundle.has(name) ? bundle.strings(name) : List.of();
  }

  /** Null if there is none. */
  static Window window(Bundle window) {
    if (window.isEmpty()) {
      return null;
    }
    if (window.has("box")) {
      double[] box = window.doubles("box");
      if (box.length != 4) {
        throw input(
            "A rectangular window needs xmin, ymin, xmax, ymax, but has %d numbers.", box.length);
      }
      return Windows.box(box[0], box[1], box[2], box[3]);
    }
    if (window.has("inside")) {
      HostGrid raster = HostGrid.of(window);
      return Windows.mask(
          raster.grid(), raster.nx(), raster.ny(), raster.yFastest(), window.ints("inside"));
    }
    return Windows.polygons(
        window.doubles("x"), window.doubles("y"), window.ints("ring_size"), window.ints("hole"));
  }

  /** The parts below {@code prefix/0}, {@code prefix/1} and so on. */
  static List<Bundle> numbered(Bundle bundle, String prefix) {
    Bundle all = bundle.under(prefix);
    List<Bundle> parts = new ArrayList<>();
    for (Bundle part = all.under("0"); !part.isEmpty(); part = all.under("" + parts.size())) {
      parts.add(part);
    }
    return parts;
  }

  /** Null if absent. */
  static double[] optional(Bundle bundle, String name) {
    return bundle.has(name) ? bundle.doubles(name) : null;
  }

  /** NaN if absent. */
  static double numberOrNaN(Bundle bundle, String name) {
    return bundle.has(name) ? bundle.number(name) : Double.NaN;
  }

  /** The entries x, y and optionally t, which must be equally long. */
  static Points points(Bundle part, String what) {
    double[] x = part.doubles("x");
    double[] y = part.doubles("y");
    double[] t = optional(part, "t");
    requireLength(what, "y", y.length, x.length);
    requireLength(what, "times", t == null ? x.length : t.length, x.length);
    return new Points(x, y, t, null, 1);
  }

  static void requireLength(String what, String column, int length, int expected) {
    if (length != expected) {
      throw input("There are %d %s but %d %s. Give one for each.", expected, what, length, column);
    }
  }

  private static Points events(Bundle request) {
    Points events = points(request.under("events"), "events");
    if (!request.has("events/replicate")) {
      return events;
    }
    int[] replicate = request.ints("events/replicate");
    requireLength("events", "pattern numbers", replicate.length, events.size());
    return new Points(events.x(), events.y(), events.t(), replicate, request.integer("replicates"));
  }

  private static Period period(Bundle request) {
    double[] ends = optional(request, "period");
    if (ends == null) {
      return null;
    }
    if (ends.length != 2) {
      throw input("period must have a start and an end, but has %d values.", ends.length);
    }
    return new Period(ends[0], ends[1], Clock.fromBundle(request.under("clock")));
  }

  private static Layer layer(Bundle layer) {
    String name = layer.string("name");
    int[] missing = layer.has("missing") ? layer.ints("missing") : new int[0];
    if (layer.has("grid")) {
      HostGrid raster = HostGrid.of(layer);
      return Layer.raster(
          name,
          raster.grid(),
          raster.nx(),
          raster.ny(),
          raster.yFastest(),
          optional(layer, "breaks"),
          missing);
    }
    if (layer.has("sample_x")) {
      return Layer.samples(name, layer.doubles("sample_x"), layer.doubles("sample_y"), missing);
    }
    return Layer.table(name, layer.doubles("breaks"), missing);
  }

  private static Nodes nodes(Bundle request) {
    if (!request.has("nodes/x")) {
      return null;
    }
    Points nodes = points(request.under("nodes"), "dummy points");
    return new Nodes(
        nodes.x(),
        nodes.y(),
        optional(request, "nodes/weight"),
        optional(request, "events/weight"));
  }

  /** No two places in the region are further apart than this. */
  private static double diameter(Window window, List<Bundle> layers) {
    if (window != null) {
      double[] box = window.box();
      return Math.hypot(box[2] - box[0], box[3] - box[1]);
    }
    return layers.stream()
        .filter(layer -> layer.has("grid"))
        .map(HostGrid::of)
        .mapToDouble(r -> Math.hypot(r.grid()[2] * r.nx(), r.grid()[3] * r.ny()))
        .min()
        .orElse(Double.NaN);
  }
}
