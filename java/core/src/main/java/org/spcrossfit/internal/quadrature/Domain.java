package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.projection.Distance;
import org.spcrossfit.internal.projection.Plane;

/**
 * Where and when events were looked for, and where the covariates are known.
 *
 * @param window null for the union of the first polygons, or else where the rasters are defined
 * @param period null for a spatial pattern
 * @param continuous whether anything varies within a cell
 * @param continuousTime whether the model reads the time
 * @param nodes null unless the user gave dummy points
 * @param distances the covariates that are distances, by name
 * @param inside whether every cell's site must lie in the window, as a user's function may need
 */
public record Domain(
    Window window,
    Period period,
    List<Layer> layers,
    boolean continuous,
    boolean continuousTime,
    Nodes nodes,
    Plane plane,
    Map<String, Distance> distances,
    boolean inside) {
  /** On plain coordinates, with no distances. */
  public Domain(
      Window window,
      Period period,
      List<Layer> layers,
      boolean continuous,
      boolean continuousTime,
      Nodes nodes) {
    this(window, period, layers, continuous, continuousTime, nodes, Plane.PLAIN, Map.of(), false);
  }

  /** With each cell's site at the centre of its rectangle, as in the fits of format 1. */
  public Domain atCentres() {
    return new Domain(
        window, period, layers, continuous, continuousTime, nodes, plane, distances, false);
  }

  /** With any raster that is read on demand cut into its own pixels, as the exact scheme needs. */
  public Domain onOwnPixels() {
    List<Layer> own =
        !hasUnread() ? layers : layers.stream().map(layer -> layer.onOwnPixels(box())).toList();
    return new Domain(
        window, period, own, continuous, continuousTime, nodes, plane, distances, inside);
  }

  /** Whether some raster is read on demand. */
  public boolean hasUnread() {
    return layers.stream().anyMatch(layer -> layer.unread() != null);
  }

  /** About how many cells the exact scheme needs for its finest raster; 0 with none. */
  public double pixels() {
    return layers.stream().anyMatch(Domain::cutsCells) ? count(finestPixels(box())) : 0;
  }

  /** Those of the finest raster, over a box. There must be one. */
  public Grid finestPixels(double[] box) {
    return layers.stream()
        .filter(Domain::cutsCells)
        .map(layer -> layer.pixelsIn(box))
        .max(Comparator.comparingDouble(Domain::count))
        .orElseThrow();
  }

  private static boolean cutsCells(Layer layer) {
    return layer.isRaster() || layer.unread() != null;
  }

  private static double count(Grid grid) {
    return (double) grid.nx() * grid.ny();
  }

  private double[] box() {
    return PixelGrids.box(this, PixelGrids.rasters(this));
  }

  /** The same region with no time, and so with only the layers that are maps. */
  public Domain inSpace() {
    return new Domain(
        window,
        null,
        layers.stream().filter(layer -> !layer.variesInTime()).toList(),
        continuous,
        false,
        null,
        plane,
        distances,
        inside);
  }

  /** The distinct sets of polygons, in the order of the layers. */
  @SuppressWarnings("ReferenceEquality")
  public List<Features> polygons() {
    List<Features> sets = new ArrayList<>();
    for (Layer layer : layers) {
      if (layer.polygons() != null && sets.stream().noneMatch(set -> set == layer.polygons())) {
        sets.add(layer.polygons());
      }
    }
    return sets;
  }

  public Domain {
    layers = List.copyOf(layers);
    if (period != null && !(period.length() > 0 && Double.isFinite(period.length()))) {
      throw input(
          "The period runs from %s to %s. Give a finite start and a later end.",
          period.clock().describe(period.start()), period.clock().describe(period.end()));
    }
    for (Layer layer : layers) {
      if (period == null && layer.variesInTime()) {
        throw input(
            "The covariate %s varies in time, but the events have no times. Give time and period.",
            layer.name());
      }
    }
  }

  /** Whether some covariate is known only at sample points. */
  public boolean sampled() {
    return layers.stream().anyMatch(Layer::isSampled);
  }

  /** Whether the number of pixels is ours to choose, rather than that of a raster or mask. */
  public boolean usesResolution() {
    return continuous
        || sampled()
        || (layers.stream().noneMatch(Layer::isRaster)
            && (window == null || window.lattice() == null));
  }
}
