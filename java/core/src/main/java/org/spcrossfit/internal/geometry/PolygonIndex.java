package org.spcrossfit.internal.geometry;

import java.util.Arrays;
import java.util.List;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.index.strtree.STRtree;
import org.spcrossfit.internal.geometry.Features.PartKind;

/** Finds the polygon that holds a point; where several do, the first. Thread-safe. */
public final class PolygonIndex {
  /** A ring with more vertices is worth an index of its own. */
  private static final int MOST_SCANNED = 400;

  private final Features polygons;
  private final STRtree rings = new STRtree();
  private final IndexedPointInAreaLocator[] large;
  private final double slack;

  /** There must be at least one ring. */
  public PolygonIndex(Features polygons) {
    this.polygons = polygons;
    large = new IndexedPointInAreaLocator[polygons.parts()];
    for (int part = 0; part < large.length; part++) {
      int from = polygons.start()[part];
      int to = polygons.start()[part + 1];
      if (polygons.isRing(part)) {
        double[] box = polygons.box(part);
        rings.insert(new Envelope(box[0], box[2], box[1], box[3]), part);
        if (to - from > MOST_SCANNED) {
          large[part] =
              new IndexedPointInAreaLocator(Polygons.closed(polygons.x(), polygons.y(), from, to));
        }
      }
    }
    rings.build();
    double[] box = polygons.ringBox();
    slack = BoxWindow.slack(box[0], box[1], box[2], box[3]);
  }

  public Features polygons() {
    return polygons;
  }

  /** The feature at a point, or -1. A point on a boundary is in one of the polygons beside it. */
  public int at(double x, double y) {
    int[] near = near(new double[] {x - slack, y - slack, x + slack, y + slack});
    int found = first(near, x, y);
    for (int corner = 0; corner < 4 && found < 0; corner++) {
      // Not along a diagonal, which a boundary may well follow.
      found =
          first(
              near, x + (corner < 2 ? slack : -slack), y + (corner % 2 == 0 ? 0.6 : -0.6) * slack);
    }
    return found;
  }

  /** The rings whose boxes meet a box, in order. */
  int[] near(double[] box) {
    List<?> found = rings.query(new Envelope(box[0], box[2], box[1], box[3]));
    int[] parts = new int[found.size()];
    Arrays.setAll(parts, k -> (Integer) found.get(k));
    Arrays.sort(parts);
    return parts;
  }

  private int first(int[] near, double x, double y) {
    int depth = 0;
    for (int k = 0; k < near.length; k++) {
      int owner = polygons.owner()[near[k]];
      if (holds(near[k], x, y)) {
        depth += polygons.kind()[near[k]] == PartKind.SHELL ? 1 : -1;
      }
      if (k + 1 == near.length || polygons.owner()[near[k + 1]] != owner) {
        if (depth > 0) {
          return owner;
        }
        depth = 0;
      }
    }
    return -1;
  }

  /** Whether a ray from the point crosses the ring an odd number of times. */
  private boolean holds(int part, double x, double y) {
    boolean shell = polygons.kind()[part] == PartKind.SHELL;
    if (large[part] != null) {
      int location = large[part].locate(new Coordinate(x, y));
      return location == Location.BOUNDARY ? shell : location == Location.INTERIOR;
    }
    double[] xs = polygons.x();
    double[] ys = polygons.y();
    boolean inside = false;
    for (int i = polygons.start()[part] + 1; i < polygons.start()[part + 1]; i++) {
      if (ys[i] == y && xs[i] == x) {
        return shell;
      }
      if ((ys[i] > y) != (ys[i - 1] > y)) {
        inside ^= x < xs[i] + (xs[i - 1] - xs[i]) * (y - ys[i]) / (ys[i - 1] - ys[i]);
      }
    }
    return inside;
  }
}
