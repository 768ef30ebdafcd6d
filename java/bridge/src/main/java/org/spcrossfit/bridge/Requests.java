package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.PixelSource;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.pipeline.Placement;
import org.spcrossfit.internal.pipeline.StudyBuilder;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.projection.Longitudes;
import org.spcrossfit.internal.projection.Systems;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.quadrature.UnreadRaster;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.time.Clock;

/** Reads the data of a request into the core's types. */
final class Requests {
  private Requests() {}

  /** The job of a new fit, or of the one whose {@code model} the request holds. */
  static Job job(Bundle request, Host host) {
    Bundle model = request.under("model");
    Period period = period(request);
    Remarks remarks =
        new Remarks(
            new ArrayList<>(texts(request, "notes")), new ArrayList<>(texts(request, "warnings")));
    Map<String, Bundle> images = request.under("images").byFirstName();
    List<FormulaReads> reads = new ArrayList<>();
    StudyBuilder.Built built =
        StudyReader.read(request, events(request), remarks)
            .build(
                (image, events, said) -> {
                  Bundle own = images.isEmpty() ? request : images.get(String.valueOf(image));
                  Placement.Inputs inputs = inputs(request, own, events, period, host, image);
                  reads.add(reads(request, own, inputs.layers(), inputs.distances().keySet()));
                  Longitudes longitudes =
                      model.has("longitude")
                          ? new Longitudes(model.number("longitude"), model.flag("regional"))
                          : null;
                  return new Placement(inputs, HostSpace.projector(host), longitudes, said)
                      .place(
                          reads.get(reads.size() - 1),
                          !model.has("version") || model.integer("version") > 1);
                },
                request.has("image") ? request.string("image") : null);
    FormulaReads all =
        new FormulaReads(reads.stream().flatMap(own -> own.terms().stream()).distinct().toList());
    Options options =
        OptionsReader.read(
            request.under("options"),
            new HostPcf(host, diameter(built.domain()), period == null ? 0 : period.length()),
            new HostRegressor(host));
    return new Job(
        built.events(),
        built.domain(),
        all,
        new HostDesign(host, built.domain(), built.study(), all, model.isEmpty()),
        options,
        request.has("formula") ? request.string("formula") : "",
        remarks,
        built.study());
  }

  /**
   * {@code own} holds the window and the covariates: it is the request, or its part for an image.
   */
  private static Placement.Inputs inputs(
      Bundle request, Bundle own, Points events, Period period, Host host, int image) {
    Map<String, List<Crs>> systems = new LinkedHashMap<>();
    systems.put(Systems.EVENTS, HostSpace.systems(own.under("events")));
    Bundle window = own.under("window");
    if (!window.isEmpty()) {
      systems.put(Systems.WINDOW, HostSpace.systems(window));
    }
    List<Layer> layers = new ArrayList<>();
    for (Bundle entries : numbered(own, "layers")) {
      Layer layer = entries.flag("unread") ? unread(entries, host, image) : layer(entries, layers);
      layers.add(layer);
      if (layer.variesInSpace()) {
        systems.put(Placement.covariate(layer.name()), HostSpace.systems(entries));
      }
    }
    Map<String, Features> distances = new LinkedHashMap<>();
    for (Bundle entries : numbered(own, "distances")) {
      String what = Placement.covariate(entries.string("name"));
      distances.put(entries.string("name"), HostSpace.features(entries, what));
      systems.put(what, HostSpace.systems(entries));
    }
    Crs unstated = HostSpace.system(request.has("model/crs") ? request.under("model") : request);
    return new Placement.Inputs(
        events,
        rings -> window(window, rings),
        period,
        layers,
        distances,
        nodes(own),
        systems,
        unstated);
  }

  /**
   * What {@link #job} reads from a model, so that a fit keeps its coordinates whatever data it is
   * later given.
   */
  static Bundle space(Job job) {
    Systems systems = job.domain().plane().systems();
    if (!job.study().images().isEmpty()) {
      // Each image settles its own again, from its own events.
      return new Bundle();
    }
    Bundle saved =
        systems == null
            ? new Bundle()
            : new Bundle().putStrings("crs", (String) systems.unstated().definition());
    return systems == null || !systems.anyAngular()
        ? saved
        : saved
            .put("longitude", systems.longitudes().centre())
            .putInts("regional", systems.longitudes().regional() ? 1 : 0);
  }

  /** From the layers, the arguments of each function, and the names that each term uses. */
  private static FormulaReads reads(
      Bundle request, Bundle own, List<Layer> layers, Set<String> distances) {
    Map<String, FormulaReads.Variable> known = new HashMap<>();
    distances.forEach(
        name -> known.put(name, new FormulaReads.Variable(name, true, true, false, false)));
    for (Layer layer : layers) {
      known.put(
          layer.name(),
          new FormulaReads.Variable(
              layer.name(), true, layer.variesInSpace(), layer.variesInTime(), false));
    }
    for (Bundle function : numbered(own, "functions")) {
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

  /** Null if there is none. {@code unwrap} makes longitudes run on across the date line. */
  static Window window(Bundle window, UnaryOperator<Features> unwrap) {
    if (window.isEmpty()) {
      return null;
    }
    if (window.has("box")) {
      double[] box = window.doubles("box");
      if (box.length != 4) {
        throw input(
            "A rectangular window needs xmin, ymin, xmax, ymax, but has %d numbers.", box.length);
      }
      if (box[0] > box[2] && Double.isFinite(box[0] + box[2])) {
        Features.Gatherer side = new Features.Gatherer(Systems.WINDOW);
        side.add(new double[] {box[0], box[2]}, new double[2], Features.PartKind.PATH);
        double[] ends = unwrap.apply(side.build()).x();
        return Windows.box(ends[0], box[1], ends[1], box[3]);
      }
      return Windows.box(box[0], box[1], box[2], box[3]);
    }
    if (window.has("inside")) {
      HostGrid raster = HostGrid.of(window);
      return Windows.mask(
          raster.grid(), raster.nx(), raster.ny(), raster.yFastest(), window.ints("inside"));
    }
    Features rings = HostSpace.features(window, Systems.WINDOW);
    Features unwrapped = unwrap.apply(rings);
    return Arrays.equals(rings.x(), unwrapped.x())
        ? Windows.polygons(
            window.doubles("x"), window.doubles("y"), window.ints("ring_size"), window.ints("hole"))
        : Windows.polygons(unwrapped);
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
    Points events =
        points(request.under("events"), "events").counted(optional(request, "events/count"));
    if (!request.has("events/replicate") || request.has("image_names")) {
      return events;
    }
    int[] replicate = request.ints("events/replicate");
    requireLength("events", "pattern numbers", replicate.length, events.size());
    return new Points(events.x(), events.y(), events.t(), replicate, request.integer("replicates"))
        .counted(events.count());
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

  /** The host reads it by the question {@code pixels}. */
  private static Layer unread(Bundle layer, Host host, int image) {
    String name = layer.string("name");
    PixelSource source =
        (columns, rows) ->
            host.ask(
                    new Bundle()
                        .putStrings("ask", "pixels")
                        .putStrings("name", name)
                        .putInts("number", image)
                        .putInts("column", columns)
                        .putInts("row", rows))
                .doubles("values");
    return Layer.unread(
        name,
        layer.doubles("grid"),
        new UnreadRaster(layer.ints("dim")[0], layer.ints("dim")[1], source));
  }

  private static Layer layer(Bundle layer, List<Layer> earlier) {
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
    if (layer.has("wkb") || layer.has("polygons_of")) {
      return Layer.polygons(
          name,
          layer.has("wkb")
              ? HostSpace.features(layer, Placement.covariate(name))
              : earlier.get(layer.integer("polygons_of")).polygons(),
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
  private static double diameter(Domain domain) {
    Stream<double[]> boxes =
        domain.window() != null
            ? Stream.of(domain.window().box())
            : !domain.polygons().isEmpty()
                ? Stream.of(domain.polygons().get(0).ringBox())
                : domain.layers().stream()
                    .filter(layer -> layer.layout() != null && !layer.isResampled())
                    .map(layer -> layer.layout().grid().box());
    return boxes
        .mapToDouble(box -> Math.hypot(box[2] - box[0], box[3] - box[1]))
        .min()
        .orElse(Double.NaN);
  }
}
