package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.support.Wording;

/** Chooses pixel lattices. Every count is safe from rounding, so units and origin do not matter. */
final class PixelGrids {
  /** Pixels along the longer side when the model reads the coordinates. */
  private static final int FINE = 128;

  /** The same when nothing varies in space, and pixels serve only the variance and the maps. */
  private static final int MODEST = 64;

  private static final int FINEST = 1024;
  private static final int PIXELS_ACROSS_POLYGON = 2;

  private PixelGrids() {}

  /** The rasters with the finest first. Names settle ties, so the order given does not matter. */
  static List<Layer> rasters(Domain domain) {
    List<Layer> rasters = new ArrayList<>(domain.layers());
    rasters.removeIf(layer -> !layer.isRaster());
    rasters.sort(Comparator.comparing(Layer::name));
    for (int k = 1; k < rasters.size(); k++) {
      if (pixelArea(rasters.get(k)) < (1 - Intervals.SAME_EDGE) * pixelArea(rasters.get(0))) {
        rasters.add(0, rasters.remove(k));
      }
    }
    return rasters;
  }

  /** The box of the window, or else of the first polygons, or else that which all rasters share. */
  static double[] box(Domain domain, List<Layer> rasters) {
    double[] given =
        domain.window() != null
            ? domain.window().box()
            : domain.polygons().stream().findFirst().map(Features::ringBox).orElse(null);
    if (given == null && rasters.isEmpty()) {
      throw input(
          "There is no window, and no raster or polygons to take one from. Give the study region.");
    }
    double[] shared = given != null ? given : rasters.get(0).layout().grid().box();
    for (Layer raster : rasters) {
      double[] own = raster.layout().grid().box();
      if (own[0] >= shared[2]
          || own[1] >= shared[3]
          || own[2] <= shared[0]
          || own[3] <= shared[1]) {
        throw input(
            "The raster %s (%s) does not overlap the %s (%s). Check that each states its"
                + " coordinate system, or that all share one.",
            raster.name(),
            Wording.extent(own),
            given != null ? "window" : "other rasters",
            Wording.extent(shared));
      }
      for (int k = 0; k < 2 && given == null; k++) {
        shared[k] = Math.max(shared[k], own[k]);
        shared[k + 2] = Math.min(shared[k + 2], own[k + 2]);
      }
    }
    return shared;
  }

  /** The finest raster's lattice, cut or extended to cover the box, and refined if need be. */
  static Grid working(Domain domain, List<Layer> rasters, double[] box, int resolution) {
    boolean fine = domain.continuous() || domain.sampled();
    double longer = Math.max(box[2] - box[0], box[3] - box[1]);
    double side = resolution > 0 ? longer / resolution : usualSide(domain, longer, fine);
    Grid base =
        !rasters.isEmpty()
            ? rasters.get(0).layout().grid()
            : domain.window() == null ? null : domain.window().lattice();
    if (base == null) {
      return tiling(box, ceil((box[2] - box[0]) / side), ceil((box[3] - box[1]) / side));
    }
    double dx = base.dx() / (fine ? ceil(base.dx() / side) : 1);
    double dy = base.dy() / (fine ? ceil(base.dy() / side) : 1);
    double x0 = base.x0() + dx * Math.floor((box[0] - base.x0()) / dx + Intervals.SAME_EDGE);
    double y0 = base.y0() + dy * Math.floor((box[1] - base.y0()) / dy + Intervals.SAME_EDGE);
    double nx = ceil((box[2] - x0) / dx);
    double ny = ceil((box[3] - y0) / dy);
    requireCells(nx * ny);
    return new Grid(x0, y0, dx, dy, (int) nx, (int) ny);
  }

  /** Polygons and resampled rasters need pixels that can show them on a map. */
  private static double usualSide(Domain domain, double longer, boolean fine) {
    double count = fine ? FINE : MODEST;
    for (Layer layer : domain.layers()) {
      if (layer.polygons() != null) {
        count =
            Math.max(
                count, Math.max(FINE, PIXELS_ACROSS_POLYGON * Math.sqrt(layer.polygons().count())));
      } else if (layer.warp() != null) {
        count = Math.max(count, longer / layer.warp().pixelSide());
      }
    }
    return longer / Math.min(FINEST, Math.ceil(count));
  }

  /** About {@code count} nearly square tiles that fill a box. */
  static Grid tiling(double[] box, double count) {
    double aspect = (box[2] - box[0]) / (box[3] - box[1]);
    double nx = Math.min(round(count), round(Math.sqrt(count * aspect)));
    double ny = round(count / nx);
    return divide(box, nx, ny);
  }

  static void requireCells(double count) {
    Limits.CELLS.require(count, "Use coarser rasters, a lower resolution or a smaller window.");
  }

  /** The nearest positive whole number. */
  static double round(double value) {
    return Math.max(1, Math.floor(value + 0.5 + Intervals.SAME_EDGE));
  }

  private static Grid tiling(double[] box, double nx, double ny) {
    requireCells(nx * ny);
    return divide(box, nx, ny);
  }

  private static Grid divide(double[] box, double nx, double ny) {
    return new Grid(
        box[0], box[1], (box[2] - box[0]) / nx, (box[3] - box[1]) / ny, (int) nx, (int) ny);
  }

  /** The next positive whole number. */
  public static double ceil(double value) {
    return Math.max(1, Math.ceil(value - Intervals.SAME_EDGE));
  }

  private static double pixelArea(Layer raster) {
    return raster.layout().grid().dx() * raster.layout().grid().dy();
  }
}
