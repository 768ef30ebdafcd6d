package org.spcrossfit.internal.geometry;

import java.util.ArrayList;
import java.util.List;
import org.locationtech.jts.algorithm.RayCrossingCounter;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LineSegment;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.prep.PreparedGeometry;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;
import org.locationtech.jts.index.intervalrtree.SortedPackedIntervalRTree;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.spcrossfit.internal.support.Lazy;

/** Valid polygons with holes. */
final class PolygonWindow implements Window {
  private static final long serialVersionUID = 1L;

  /** A share of a cell this small is rounding in the running sum. */
  private static final double NOISE = 1e-11;

  private final Geometry shape;
  private final transient Envelope envelope;
  private final transient double area;
  private final transient List<double[][]> rings = new ArrayList<>();
  private final transient Lazy<SortedPackedIntervalRTree> edgesByHeight;
  private final transient Lazy<PreparedGeometry> prepared;

  PolygonWindow(Geometry shape) {
    this.shape = shape;
    envelope = shape.getEnvelopeInternal();
    area = shape.getArea();
    for (int k = 0; k < shape.getNumGeometries(); k++) {
      Polygon polygon = (Polygon) shape.getGeometryN(k);
      rings.add(Polygons.open(polygon.getExteriorRing().getCoordinates(), true));
      for (int h = 0; h < polygon.getNumInteriorRing(); h++) {
        rings.add(Polygons.open(polygon.getInteriorRingN(h).getCoordinates(), false));
      }
    }
    edgesByHeight = Lazy.of(this::indexEdges);
    prepared = Lazy.of(() -> PreparedGeometryFactory.prepare(shape));
  }

  private SortedPackedIntervalRTree indexEdges() {
    SortedPackedIntervalRTree index = new SortedPackedIntervalRTree();
    for (double[][] ring : rings) {
      for (int i = 0, before = ring[0].length - 1; i < ring[0].length; before = i++) {
        LineSegment edge =
            new LineSegment(ring[0][before], ring[1][before], ring[0][i], ring[1][i]);
        index.insert(edge.minY(), edge.maxY(), edge);
      }
    }
    // The first query builds the tree, which must happen before threads share it.
    index.query(0, 0, edge -> {});
    return index;
  }

  @Override
  public double[] box() {
    return new double[] {
      envelope.getMinX(), envelope.getMinY(), envelope.getMaxX(), envelope.getMaxY()
    };
  }

  @Override
  public boolean isOutlined() {
    return true;
  }

  @Override
  public double area() {
    return area;
  }

  @Override
  public boolean contains(double x, double y) {
    double slack =
        BoxWindow.slack(
            envelope.getMinX(), envelope.getMinY(), envelope.getMaxX(), envelope.getMaxY());
    if (!Double.isFinite(x + y)
        || !envelope.intersects(new Envelope(x - slack, x + slack, y - slack, y + slack))) {
      return false;
    }
    Coordinate point = new Coordinate(x, y);
    RayCrossingCounter crossings = new RayCrossingCounter(point);
    boolean[] onEdge = {false};
    edgesByHeight
        .get()
        .query(
            y - slack,
            y + slack,
            item -> {
              LineSegment edge = (LineSegment) item;
              crossings.countSegment(edge.p0, edge.p1);
              onEdge[0] |= edge.distance(point) <= slack;
            });
    return onEdge[0] || crossings.isPointInPolygon();
  }

  @Override
  public double[] cellAreas(Intervals columns, Intervals rows) {
    RingAreas areas = new RingAreas(columns, rows);
    for (double[][] ring : rings) {
      areas.add(columns.snap(ring[0], Intervals.ON_EDGE), rows.snap(ring[1], Intervals.ON_EDGE));
    }
    return areas.finish(NOISE);
  }

  @Override
  public double areaWithin(double[] x, double[] y) {
    Polygon other = Polygons.closed(x, y, 0, x.length);
    if (prepared.get().containsProperly(other)) {
      return other.getArea();
    }
    return OverlayNGRobust.overlay(shape, other, OverlayNG.INTERSECTION).getArea();
  }

  @Override
  public List<double[][]> rings() {
    return List.copyOf(rings);
  }

  private Object readResolve() {
    return new PolygonWindow(shape);
  }
}
