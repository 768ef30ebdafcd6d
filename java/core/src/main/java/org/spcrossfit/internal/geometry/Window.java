package org.spcrossfit.internal.geometry;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** A study region: a rectangle, polygons with holes, or a mask. Immutable and thread-safe. */
public interface Window extends Serializable {
  /** xmin, ymin, xmax, ymax. */
  double[] box();

  double area();

  /** Points on the boundary are inside. */
  boolean contains(double x, double y);

  /** The area of each pixel's intersection with the window. */
  default double[] pixelAreas(Grid grid) {
    return cellAreas(grid.columns(), grid.rows());
  }

  /** The same for any rectangular cells, with x fastest. */
  double[] cellAreas(Intervals columns, Intervals rows);

  /** The area that the window shares with a simple polygon, given as an open anticlockwise ring. */
  double areaWithin(double[] x, double[] y);

  /**
   * The same region with every coordinate x made {@code shift + across * x}, and y made {@code up *
   * y}.
   */
  default Window stretched(double shift, double across, double up) {
    Features rings = Features.of(this);
    return Windows.polygons(
        rings.at(
            Arrays.stream(rings.x()).map(x -> shift + across * x).toArray(),
            Arrays.stream(rings.y()).map(y -> up * y).toArray()));
  }

  /** Whether it has a boundary other than its box, or the edges of a mask's pixels. */
  default boolean isOutlined() {
    return false;
  }

  /** A mask's own pixels, or null. */
  default Grid lattice() {
    return null;
  }

  /**
   * The boundary as open rings {x[], y[]}, anticlockwise around land and clockwise around holes.
   * Empty for a mask.
   */
  List<double[][]> rings();
}
