package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.BitSet;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;

/** Makes windows from what users give, and checks it. */
public final class Windows {
  private Windows() {}

  public static Window box(double x0, double y0, double x1, double y1) {
    if (!(x0 < x1 && y0 < y1) || Double.isInfinite((x1 - x0) * (y1 - y0))) {
      throw input(
          "The window (%s, %s, %s, %s) is not a finite rectangle. Give xmin, ymin, xmax, ymax in"
              + " that order.",
          x0, y0, x1, y1);
    }
    return new BoxWindow(x0, y0, x1, y1);
  }

  /**
   * Rings one after another, open or closed and in either direction. Outer rings that touch or
   * overlap are united, and an island may lie in a hole.
   */
  public static Window polygons(double[] x, double[] y, int[] ringSize, int[] hole) {
    if (x.length != y.length
        || ringSize.length != hole.length
        || Arrays.stream(ringSize).asLongStream().sum() != x.length) {
      throw input("The window's rings need one y for each x, and a size and a hole flag each.");
    }
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i]) || !Double.isFinite(y[i])) {
        throw input(
            "Vertex %d of the window is (%s, %s). Every vertex must be finite.", i + 1, x[i], y[i]);
      }
    }
    return of(Polygons.assemble(x, y, ringSize, hole));
  }

  /** The same for rings that are the parts of features. */
  public static Window polygons(Features rings) {
    int[] sizes = new int[rings.parts()];
    Arrays.setAll(sizes, part -> rings.start()[part + 1] - rings.start()[part]);
    return polygons(
        rings.x(),
        rings.y(),
        sizes,
        Arrays.stream(rings.kind())
            .mapToInt(kind -> kind == Features.PartKind.HOLE ? 1 : 0)
            .toArray());
  }

  /**
   * The union of polygons as a GIS has them, where the holes that follow a shell are its own. Lines
   * and points add nothing.
   */
  public static Window union(Features polygons) {
    return of(Polygons.union(polygons));
  }

  private static Window of(Geometry shape) {
    if (shape.isRectangle()) {
      Envelope box = shape.getEnvelopeInternal();
      return box(box.getMinX(), box.getMinY(), box.getMaxX(), box.getMaxY());
    }
    return new PolygonWindow(shape);
  }

  /** A mask with a flag for each pixel; see {@link PixelOrder#of} for the other arguments. */
  public static Window mask(double[] frame, int nx, int ny, boolean yFastest, int[] inside) {
    PixelOrder layout = PixelOrder.of("the window", frame, nx, ny, yFastest);
    Grid grid = layout.grid();
    if (inside.length != grid.size()) {
      throw input("The window's mask has %d flags for %d by %d pixels.", inside.length, nx, ny);
    }
    BitSet flags = new BitSet(grid.size());
    for (int pixel = 0; pixel < grid.size(); pixel++) {
      flags.set(pixel, inside[layout.position(pixel)] != 0);
    }
    if (flags.isEmpty()) {
      throw input("The window has no area: no pixel of its mask is inside.");
    }
    return new MaskWindow(grid.columns(), grid.rows(), flags, grid);
  }

  /** The union of some cells, numbered with x fastest. The set must not change afterwards. */
  public static Window cells(Intervals columns, Intervals rows, BitSet inside) {
    return new MaskWindow(columns, rows, inside, null);
  }
}
