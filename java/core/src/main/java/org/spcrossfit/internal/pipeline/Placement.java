package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.projection.Distance;
import org.spcrossfit.internal.projection.Longitudes;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.projection.Projector;
import org.spcrossfit.internal.projection.Systems;
import org.spcrossfit.internal.projection.Warp;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/** Puts a job's inputs, each in its own coordinate system, on one plane. */
public final class Placement {
  /**
   * The inputs as the user has them.
   *
   * @param window makes the window or null, given what to do to its rings first
   * @param systems what the parts of each input state, under {@link Systems#EVENTS}, {@link
   *     Systems#WINDOW} and {@link #covariate}
   * @param unstated the system of inputs that state none, or null
   */
  public record Inputs(
      Points events,
      Function<UnaryOperator<Features>, Window> window,
      Period period,
      List<Layer> layers,
      Map<String, Features> distances,
      Nodes nodes,
      Map<String, List<Crs>> systems,
      Crs unstated) {}

  /** The events and the domain, on the plane. */
  public record Placed(Points events, Domain domain) {}

  private final Inputs inputs;
  private final Systems systems;
  private final Remarks remarks;

  /** Each set of polygons is moved once, and so is still shared by its layers. */
  private final IdentityHashMap<Features, Features> converted = new IdentityHashMap<>();

  private final IdentityHashMap<Features, Features> onPlane = new IdentityHashMap<>();
  private final boolean newFit;
  private Plane plane = Plane.PLAIN;

  /** {@code longitudes} are those of the fit whose job this is, or null for a new fit. */
  public Placement(Inputs inputs, Projector projector, Longitudes longitudes, Remarks remarks) {
    this.inputs = inputs;
    this.remarks = remarks;
    systems = new Systems(projector, inputs.systems(), inputs.unstated(), inputs.events(), remarks);
    systems.useLongitudes(longitudes);
    newFit = longitudes == null;
  }

  /** A covariate's name in messages. */
  public static String covariate(String name) {
    return "the covariate " + name;
  }

  /**
   * Without {@code corrected}, a projection's distortions stay, as they did in the fits of format
   * 1.
   */
  public Placed place(FormulaReads reads, boolean corrected) {
    boolean angular = systems.user() != null && systems.of(Systems.WINDOW).angular();
    Window window =
        inputs.window().apply(rings -> angular ? systems.longitudes().of(rings) : rings);
    List<Layer> layers = inputs.layers();
    if (window == null
        && inputs.events().type() != null
        && layers.stream().allMatch(layer -> layer.layout() == null && layer.polygons() == null)) {
      window = aroundEvents(angular);
    }
    if (systems.user() != null) {
      Crs own = choose(window);
      Window given = window == null ? null : moved(window, own);
      double[] box = given != null ? given.box() : box(own);
      if (own.angular() && box != null && newFit && !systems.longitudes().regional()) {
        systems.useLongitudes(new Longitudes((box[0] + box[2]) / 2, false));
      }
      plane =
          corrected && box != null
              ? Plane.on(systems, own, box, remarks)
              : Plane.uncorrected(systems, own);
      window = given == null ? null : plane.from(given);
      layers = layers.stream().map(layer -> box == null ? layer : placed(layer, box)).toList();
      explain(layers);
    }
    Map<String, Distance> distances = new LinkedHashMap<>();
    inputs
        .distances()
        .forEach(
            (name, features) ->
                distances.put(name, new Distance(plane, covariate(name), features)));
    double[][] events = plane.from(null, inputs.events().x(), inputs.events().y());
    return new Placed(
        inputs.events().at(events[0], events[1]),
        reads.domain(window, inputs.period(), layers, nodes(), plane, distances));
  }

  /** Comparing types needs no window, but maps and scales need an extent. */
  private Window aroundEvents(boolean angular) {
    double[] x =
        angular
            ? Arrays.stream(inputs.events().x()).map(systems.longitudes()::of).toArray()
            : inputs.events().x();
    double[] box = Features.box(x, inputs.events().y(), 0, x.length);
    if (!(box[0] <= box[2])) {
      return Windows.box(0, 0, 1, 1);
    }
    double side = Math.max(box[2] - box[0], box[3] - box[1]);
    double margin = side > 0 ? side / 200 : 1e-3;
    return Windows.box(box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin);
  }

  private Crs of(Layer layer) {
    return systems.of(covariate(layer.name()));
  }

  /**
   * Pixels cannot change system without loss, so the plane is a mask's, or else the finest
   * raster's.
   */
  private Crs choose(Window window) {
    Crs around = systems.of(Systems.WINDOW);
    // A ring round a pole does not close in degrees.
    if (window != null
        && (window.lattice() != null
            || (systems.anyAngular() && !around.angular() && systems.holdsPole(around, window)))) {
      return around;
    }
    return inputs.layers().stream()
        .filter(layer -> layer.layout() != null)
        .min(
            Comparator.<Layer>comparingDouble(
                    layer -> layer.layout().grid().dy() * of(layer).roughStep())
                .thenComparing(Layer::name))
        .map(this::of)
        .orElse(systems.user());
  }

  private Window moved(Window window, Crs own) {
    Crs stated = systems.of(Systems.WINDOW);
    Systems.requireDegrees(stated, window.box(), Systems.WINDOW, false);
    if (stated.angular() && newFit && !systems.longitudes().regional()) {
      systems.useLongitudes(new Longitudes((window.box()[0] + window.box()[2]) / 2, false));
    }
    double shift =
        stated.angular() ? systems.longitudes().shift((window.box()[0] + window.box()[2]) / 2) : 0;
    Window near = shift == 0 ? window : window.stretched(shift, 1, 1);
    return stated.equals(own)
        ? near
        : Windows.polygons(systems.convert(stated, own, Features.of(near), Systems.WINDOW));
  }

  /**
   * With no window: the box of the first polygons, or else that which the plane's rasters share.
   * Null if there are neither.
   */
  private double[] box(Crs own) {
    double[] shared = null;
    for (Layer layer : inputs.layers()) {
      if (layer.polygons() != null) {
        return polygons(layer, own).ringBox();
      }
    }
    for (Layer layer : inputs.layers()) {
      if (layer.layout() != null && of(layer).equals(own)) {
        double[] span = own.angular() ? systems.eventSpan() : new double[2];
        double[] box = pixels(layer, span[0], span[1]).grid().box();
        for (int k = 0; k < 2 && shared != null; k++) {
          box[k] = Math.max(box[k], shared[k]);
          box[k + 2] = Math.min(box[k + 2], shared[k + 2]);
        }
        shared = box[0] < box[2] && box[1] < box[3] ? box : shared;
      }
    }
    return shared;
  }

  private Features polygons(Layer layer, Crs own) {
    return converted.computeIfAbsent(
        layer.polygons(),
        shapes -> systems.convert(of(layer), own, shapes, covariate(layer.name())));
  }

  private PixelOrder pixels(Layer raster, double west, double east) {
    Systems.requireDegrees(
        of(raster), raster.layout().grid().box(), covariate(raster.name()), false);
    return of(raster).angular()
        ? systems.longitudes().of(raster.layout(), west, east)
        : raster.layout();
  }

  private Layer placed(Layer layer, double[] box) {
    if (layer.polygons() != null) {
      return layer.moved(
          null, null, onPlane.computeIfAbsent(polygons(layer, plane.own()), plane::from));
    }
    if (layer.isSampled()) {
      return layer.moved(null, plane.from(of(layer), layer.sampleX(), layer.sampleY()), null);
    }
    if (layer.layout() == null) {
      return layer;
    }
    PixelOrder pixels = pixels(layer, box[0], box[2]);
    return of(layer).equals(plane.own())
        ? layer.moved(plane.from(pixels), null, null)
        : layer.warped(new Warp(plane, of(layer), layer.layout(), plane.from(box)));
  }

  private Nodes nodes() {
    Nodes nodes = inputs.nodes();
    if (nodes == null || !(plane.distorted() || plane.foreign())) {
      return nodes;
    }
    if (nodes.weight() != null) {
      throw input(
          "A quadrature scheme's weights are areas in its own coordinates, which the fit cannot work in. Give the pattern itself.");
    }
    double[][] places = plane.from(null, nodes.x(), nodes.y());
    return new Nodes(places[0], places[1], null, null);
  }

  private void explain(List<Layer> layers) {
    List<String> moved = new ArrayList<>(systems.outside(plane.own()));
    for (Layer layer : layers) {
      if (layer.layout() != null && moved.remove(covariate(layer.name()))) {
        remarks
            .notes()
            .add(
                "The raster %s is in %s, so it was resampled for the integral: each cell, like each event, takes the value of the pixel that it lies in."
                    .formatted(layer.name(), of(layer).name()));
      }
    }
    if (!moved.isEmpty()) {
      remarks
          .notes()
          .add(
              "The coordinates of %s were transformed to %s."
                  .formatted(Wording.list(moved), plane.own().name()));
    }
  }
}
