package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.geometry.Nearest;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.projection.Warp;
import org.spcrossfit.internal.support.Workers;

/**
 * Where one covariate is known, and where its owner's flat array keeps each value. The values stay
 * with the owner. Time is always the slowest index. Immutable.
 */
public final class Layer implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String name;
  private final PixelOrder layout;
  private final Intervals slices;
  private final double[] sampleX;
  private final double[] sampleY;
  private final BitSet missing = new BitSet();
  private final transient Nearest nearest;

  /**
   * Each is null unless the layer is of polygons, or a raster in another system than the plane's.
   */
  private final Features polygons;

  private transient Warp warp;

  /** Null if the owner holds the values. */
  private UnreadRaster unread;

  private Layer(
      String name,
      PixelOrder layout,
      Intervals slices,
      double[] sampleX,
      double[] sampleY,
      Features polygons,
      int[] missing) {
    this.name = name;
    this.polygons = polygons;
    this.layout = layout;
    this.slices = slices;
    this.sampleX = sampleX;
    this.sampleY = sampleY;
    this.nearest = sampleX == null ? null : new Nearest(sampleX, sampleY);
    long size = (long) sliceSize() * (slices == null ? 1 : slices.size());
    Limits.requireValues("The covariate " + name, (double) size);
    for (int position : missing == null ? new int[0] : missing) {
      if (position < 0 || position >= size) {
        throw input("The covariate %s has no position %d to be missing.", name, position);
      }
      this.missing.set(position);
    }
  }

  /** A raster, or with {@code breaks} a stack of them; see {@link PixelOrder#of}. */
  public static Layer raster(
      String name,
      double[] frame,
      int nx,
      int ny,
      boolean yFastest,
      double[] breaks,
      int[] missing) {
    PixelOrder layout = PixelOrder.of(name, frame, nx, ny, yFastest);
    return new Layer(
        name, layout, breaks == null ? null : axis(name, breaks), null, null, null, missing);
  }

  /** A raster that is read on demand. {@code frame} is as for {@link PixelOrder#of}. */
  public static Layer unread(String name, double[] frame, UnreadRaster raster) {
    return new Layer(name, raster.coarse(name, frame), null, null, null, null, null)
        .reading(raster);
  }

  private Layer reading(UnreadRaster raster) {
    unread = raster;
    return this;
  }

  /** A covariate that is constant in space and on each time slice. */
  public static Layer table(String name, double[] breaks, int[] missing) {
    return new Layer(name, null, axis(name, breaks), null, null, null, missing);
  }

  /** A covariate known at sample points. Elsewhere the nearest sample gives the value. */
  public static Layer samples(String name, double[] x, double[] y, int[] missing) {
    if (x.length == 0 || x.length != y.length) {
      throw input("The covariate %s needs at least one sample point, each with x and y.", name);
    }
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i]) || !Double.isFinite(y[i])) {
        throw input(
            "Sample point %d of the covariate %s has a missing coordinate. Remove it.",
            i + 1, name);
      }
    }
    return new Layer(name, null, null, x, y, null, missing);
  }

  /**
   * A covariate with a value for each feature. Layers that share the features object are overlaid
   * once.
   */
  public static Layer polygons(String name, Features polygons, int[] missing) {
    if (!polygons.hasRings()) {
      throw input(
          "The covariate %s has no polygons. For points or lines, use distance_to().", name);
    }
    return new Layer(name, null, null, null, null, polygons, missing);
  }

  /** This layer with its pixels, samples or polygons elsewhere. Give null for what it lacks. */
  public Layer moved(PixelOrder pixels, double[][] samples, Features shapes) {
    int[] gaps = missing.stream().toArray();
    return samples != null
        ? samples(name, samples[0], samples[1], gaps)
        : new Layer(name, pixels, slices, null, null, shapes, gaps).reading(unread);
  }

  /** The same under another name. */
  public Layer named(String other) {
    return new Layer(other, layout, slices, sampleX, sampleY, polygons, missing.stream().toArray())
        .reading(unread);
  }

  /** This raster, found from the plane through a change of coordinate system. */
  public Layer warped(Warp through) {
    Layer copy = moved(layout, null, null);
    copy.warp = through;
    return copy;
  }

  public String name() {
    return name;
  }

  /** Null unless it is a raster that is read on demand. */
  public UnreadRaster unread() {
    return unread;
  }

  /**
   * The values of such a raster at places on the plane, which need not be in the region if {@code
   * anywhere}.
   */
  double[] read(double[] x, double[] y, boolean anywhere, Workers workers) {
    double[][] places = warp == null ? new double[][] {x, y} : warp.inRaster(x, y, anywhere);
    return unread.read(name, layout, places[0], places[1], workers);
  }

  /**
   * A raster's own pixels over a box on the plane, or like ones if it is resampled. They may be too
   * many to number.
   */
  Grid pixelsIn(double[] box) {
    Grid grid = unread == null ? layout.grid() : unread.fine(layout);
    if (warp != null) {
      double side = warp.pixelSide() * grid.dx() / layout.grid().dx();
      return new Grid(
          box[0],
          box[1],
          side,
          side,
          (int) PixelGrids.ceil((box[2] - box[0]) / side),
          (int) PixelGrids.ceil((box[3] - box[1]) / side));
    }
    double west = Math.max(0, Math.floor((box[0] - grid.x0()) / grid.dx() + Intervals.SAME_EDGE));
    double south = Math.max(0, Math.floor((box[1] - grid.y0()) / grid.dy() + Intervals.SAME_EDGE));
    double east = Math.min(grid.nx(), PixelGrids.ceil((box[2] - grid.x0()) / grid.dx()));
    double north = Math.min(grid.ny(), PixelGrids.ceil((box[3] - grid.y0()) / grid.dy()));
    return new Grid(
        grid.x0() + west * grid.dx(),
        grid.y0() + south * grid.dy(),
        grid.dx(),
        grid.dy(),
        (int) (east - west),
        (int) (north - south));
  }

  /** For cutting cells: an unread raster's own pixels in a box, in place of its coarse ones. */
  Layer onOwnPixels(double[] box) {
    if (unread == null || warp != null) {
      return this;
    }
    Grid grid = pixelsIn(box);
    PixelGrids.requireCells((double) grid.nx() * grid.ny());
    return raster(
        name,
        new double[] {grid.x0(), grid.y0(), grid.dx(), grid.dy()},
        grid.nx(),
        grid.ny(),
        false,
        null,
        null);
  }

  public boolean variesInTime() {
    return slices != null;
  }

  public boolean variesInSpace() {
    return layout != null || isSampled() || polygons != null;
  }

  /** Whether it has pixels that are rectangles on the plane. */
  boolean isRaster() {
    return layout != null && warp == null;
  }

  public boolean isResampled() {
    return warp != null;
  }

  Warp warp() {
    return warp;
  }

  public Features polygons() {
    return polygons;
  }

  public boolean isSampled() {
    return sampleX != null;
  }

  public PixelOrder layout() {
    return layout;
  }

  Intervals slices() {
    return slices;
  }

  public double[] sampleX() {
    return sampleX;
  }

  public double[] sampleY() {
    return sampleY;
  }

  boolean hasMissing() {
    return !missing.isEmpty();
  }

  boolean isMissing(int position) {
    return missing.get(position);
  }

  /**
   * The position of a place's value in the first slice, or -1 outside the raster. It is not for
   * polygons.
   */
  int placeOffset(double x, double y) {
    if (warp != null) {
      return warp.position(x, y);
    }
    if (layout != null) {
      int pixel = layout.grid().pixelOf(x, y);
      return pixel < 0 ? -1 : layout.position(pixel);
    }
    return nearest == null ? 0 : nearest.to(x, y);
  }

  /** The position at which a time's slice starts, or -1 outside the slices. */
  int timeOffset(double t) {
    int slice = slices == null ? 0 : slices.locate(t);
    return slice < 0 ? -1 : slice * sliceSize();
  }

  /** Whether the two keep the value for every place and time at the same position. */
  @SuppressWarnings("ReferenceEquality")
  boolean sharesIndex(Layer other) {
    return (layout == null) == (other.layout == null)
        && polygons == other.polygons
        && (warp == null ? other.warp == null : other.warp != null && warp.matches(other.warp))
        && variesInTime() == other.variesInTime()
        && (layout == null || layout.matches(other.layout))
        && (slices == null || Arrays.equals(slices.edges(), other.slices.edges()))
        && Arrays.equals(sampleX, other.sampleX)
        && Arrays.equals(sampleY, other.sampleY);
  }

  private int sliceSize() {
    return layout != null
        ? layout.grid().size()
        : sampleX != null ? sampleX.length : polygons != null ? polygons.count() : 1;
  }

  private static Intervals axis(String name, double[] breaks) {
    boolean increasing = breaks.length >= 2;
    for (int k = 1; k < breaks.length; k++) {
      increasing &= breaks[k] > breaks[k - 1] && Double.isFinite(breaks[k] - breaks[k - 1]);
    }
    if (!increasing) {
      throw input(
          "The times of the covariate %s must be finite and increase, with none repeated.", name);
    }
    return Intervals.halfOpen(breaks);
  }

  private Object readResolve() {
    return sampleX == null ? this : samples(name, sampleX, sampleY, missing.stream().toArray());
  }
}
