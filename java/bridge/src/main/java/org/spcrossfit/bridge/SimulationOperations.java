package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.internal.choice.FieldCorrelation;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.simulation.GaussianField;
import org.spcrossfit.internal.simulation.MeanIntensity;
import org.spcrossfit.internal.simulation.Simulator;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Workers;

/** The operations that simulate from given parameters. */
final class SimulationOperations {
  private SimulationOperations() {}

  static Bundle simulate(Bundle request, Host host, Workers workers) {
    ClusterFit clusters = clusters(request);
    Simulator simulator = Simulator.of(intensity(request, host), clusters, workers);
    List<String> warnings = new ArrayList<>(simulator.warnings());
    if (request.has("covariance") && !clusters.isLogGaussian()) {
      warnings.add("covariance has no effect: it applies only with clusters = \"LGCP\".");
    }
    return pooled(simulator.draws(OptionsReader.seed(request), request.integer("nsim")))
        .putStrings("warnings", warnings);
  }

  static Bundle field(Bundle request, Host host, Workers workers) {
    Grid grid = pixels(request);
    HostSpace.requireOnePlane(request, host, grid.box());
    GaussianField field =
        GaussianField.of(
            grid,
            request.string("covariance"),
            request.number("var"),
            request.number("scale"),
            Requests.numberOrNaN(request, "nu"),
            workers);
    List<String> warnings = new ArrayList<>(field.warnings());
    if (request.has("nu")
        && !request.string("covariance").equalsIgnoreCase(FieldCorrelation.MATERN.label())) {
      warnings.add("nu has no effect: it applies only with covariance = \"matern\".");
    }
    return grid.toBundle()
        .put("values", field.draw(OptionsReader.seed(request), 0))
        .putStrings("warnings", warnings);
  }

  /** Nearly square pixels on the window's box, with {@code resolution} along its longer side. */
  static Grid pixels(Bundle request) {
    double resolution = request.number("resolution");
    if (!(resolution >= 1 && resolution <= Integer.MAX_VALUE)) {
      throw input("resolution must be a positive whole number, but is %s.", resolution);
    }
    double[] box = request.doubles("box");
    double width = box[2] - box[0];
    double height = box[3] - box[1];
    int nx = (int) Math.max(1, Math.rint(resolution * width / Math.max(width, height)));
    int ny = (int) Math.max(1, Math.rint(resolution * height / Math.max(width, height)));
    return PixelOrder.of(
            "the field", new double[] {box[0], box[1], width / nx, height / ny}, nx, ny, false)
        .grid();
  }

  /** The patterns one after another, with each event's pattern. */
  static Bundle pooled(List<Points> patterns) {
    int[] pattern =
        IntStream.range(0, patterns.size())
            .flatMap(p -> IntStream.range(0, patterns.get(p).size()).map(event -> p))
            .toArray();
    Bundle reply =
        new Bundle()
            .put("x", joined(patterns, Points::x))
            .put("y", joined(patterns, Points::y))
            .putInts("pattern", pattern);
    return patterns.get(0).t() == null ? reply : reply.put("t", joined(patterns, Points::t));
  }

  private static double[] joined(List<Points> patterns, Function<Points, double[]> column) {
    return patterns.stream().map(column).flatMapToDouble(Arrays::stream).toArray();
  }

  private static MeanIntensity intensity(Bundle request, Host host) {
    Window window = Requests.window(request.under("window"), rings -> rings);
    HostSpace.requireOnePlane(request, host, window == null ? new double[4] : window.box());
    Bundle intensity = request.under("intensity");
    if (!intensity.has("grid")) {
      if (window == null) {
        throw input("A constant intensity needs a window. Give one.");
      }
      return MeanIntensity.constant(window, request.number("intensity/values"));
    }
    HostGrid raster = HostGrid.of(intensity);
    if (window == null) {
      double[] box = grid("the intensity", raster).box();
      window = Windows.box(box[0], box[1], box[2], box[3]);
    }
    return MeanIntensity.raster(
        window,
        raster.grid(),
        raster.nx(),
        raster.ny(),
        raster.yFastest(),
        intensity.doubles("values"));
  }

  private static Grid grid(String name, HostGrid raster) {
    return PixelOrder.of(name, raster.grid(), raster.nx(), raster.ny(), raster.yFastest()).grid();
  }

  private static ClusterFit clusters(Bundle request) {
    Map<String, Double> given = new LinkedHashMap<>();
    if (request.has("parameters/names")) {
      List<String> names = request.strings("parameters/names");
      double[] values = request.doubles("parameters/values");
      Requests.requireLength("parameters", "values", values.length, names.size());
      for (int i = 0; i < values.length; i++) {
        given.put(names.get(i), values[i]);
      }
    }
    String family = request.string("clusters");
    ClusterFit clusters =
        ClusterFit.of(
            family, given, request.has("covariance") ? request.string("covariance") : null);
    for (String name : given.keySet()) {
      if (!clusters.parameters().containsKey(name)) {
        throw input(
            "This %s process has no parameter %s. Leave it out, or change clusters.", family, name);
      }
    }
    return clusters;
  }
}
