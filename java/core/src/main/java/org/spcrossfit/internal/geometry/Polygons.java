package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.locationtech.jts.algorithm.Area;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.util.GeometryFixer;
import org.locationtech.jts.geom.util.PolygonExtracter;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.locationtech.jts.operation.valid.IsValidOp;
import org.locationtech.jts.operation.valid.TopologyValidationError;

/** Turns a user's rings into one valid JTS geometry. */
final class Polygons {
  static final GeometryFactory FACTORY = new GeometryFactory();

  /** A repair that changes a ring's area by less than this share leaves no doubt of its meaning. */
  private static final double HARMLESS_REPAIR = 1e-6;

  private Polygons() {}

  /** The union of the outer rings, each less the holes for which it is the smallest around. */
  static Geometry assemble(double[] x, double[] y, int[] ringSize, int[] hole) {
    List<Geometry> shells = new ArrayList<>();
    List<Geometry> holes = new ArrayList<>();
    int from = 0;
    for (int ring = 0; ring < ringSize.length; ring++) {
      if (ringSize[ring] < 3) {
        throw input(
            "Ring %d of the window has %d vertices. A polygon needs at least 3.",
            ring + 1, ringSize[ring]);
      }
      Geometry shape = repaired(closed(x, y, from, from + ringSize[ring]), ring);
      if (!shape.isEmpty()) {
        (hole[ring] != 0 ? holes : shells).add(shape);
      }
      from += ringSize[ring];
    }
    if (shells.isEmpty()) {
      throw input("The window has no area. Give at least one outer ring that is not a line.");
    }
    return united(withoutHoles(shells, holes));
  }

  static Geometry union(Features polygons) {
    List<Geometry> parts = new ArrayList<>();
    for (int part = 0; part < polygons.parts(); part++) {
      int from = polygons.start()[part];
      int to = polygons.start()[part + 1];
      if (polygons.isRing(part) && to - from > 3) {
        Geometry ring = repaired(closed(polygons.x(), polygons.y(), from, to), part);
        boolean hole = polygons.kind()[part] == Features.PartKind.HOLE && !parts.isEmpty();
        parts.add(
            hole
                ? OverlayNGRobust.overlay(
                    parts.remove(parts.size() - 1), ring, OverlayNG.DIFFERENCE)
                : ring);
      }
    }
    if (parts.isEmpty()) {
      throw input("The window must consist of polygons, but has none.");
    }
    return united(parts);
  }

  private static Geometry united(List<Geometry> parts) {
    Geometry whole = parts.size() == 1 ? parts.get(0) : OverlayNGRobust.union(parts, FACTORY);
    if (!(whole.getArea() > 0)) {
      throw input("The window has no area: its holes cover it. Check which rings are holes.");
    }
    return whole instanceof Polygon
        ? whole
        : FACTORY.createMultiPolygon(
            GeometryFactory.toPolygonArray(PolygonExtracter.getPolygons(whole)));
  }

  static Polygon closed(double[] x, double[] y, int from, int to) {
    CoordinateList ring = new CoordinateList();
    for (int i = from; i < to; i++) {
      ring.add(new Coordinate(x[i], y[i]), true);
    }
    ring.closeRing();
    return FACTORY.createPolygon(ring.toCoordinateArray());
  }

  /** A closed ring as {x[], y[]} without its last point, running the stated way. */
  static double[][] open(Coordinate[] ring, boolean anticlockwise) {
    int n = ring.length - 1;
    boolean reverse = (Area.ofRingSigned(ring) > 0) == anticlockwise;
    double[][] open = new double[2][n];
    for (int i = 0; i < n; i++) {
      Coordinate vertex = ring[reverse ? n - i : i];
      open[0][i] = vertex.x;
      open[1][i] = vertex.y;
    }
    return open;
  }

  private static Geometry repaired(Polygon shape, int ring) {
    TopologyValidationError fault = new IsValidOp(shape).getValidationError();
    if (fault == null) {
      return shape;
    }
    Geometry fixed = GeometryFixer.fix(shape);
    if (Math.abs(fixed.getArea() - shape.getArea()) > HARMLESS_REPAIR * fixed.getArea()) {
      throw input(
          "Ring %d of the window crosses itself near (%s, %s). List its vertices in order along"
              + " the boundary, or repair it (sf::st_make_valid, shapely.make_valid).",
          ring + 1, fault.getCoordinate().x, fault.getCoordinate().y);
    }
    return fixed;
  }

  private static List<Geometry> withoutHoles(List<Geometry> shells, List<Geometry> holes) {
    shells.sort(Comparator.comparingDouble(Geometry::getArea));
    List<List<Geometry>> holesOf = new ArrayList<>();
    shells.forEach(shell -> holesOf.add(new ArrayList<>()));
    for (Geometry hole : holes) {
      holesOf.get(smallestAround(shells, hole)).add(hole);
    }
    List<Geometry> parts = new ArrayList<>(shells);
    for (int k = 0; k < parts.size(); k++) {
      if (!holesOf.get(k).isEmpty()) {
        Geometry cut = OverlayNGRobust.union(holesOf.get(k), FACTORY);
        parts.set(k, OverlayNGRobust.overlay(parts.get(k), cut, OverlayNG.DIFFERENCE));
      }
    }
    return parts;
  }

  private static int smallestAround(List<Geometry> shells, Geometry hole) {
    Geometry point = hole.getInteriorPoint();
    for (int k = 0; k < shells.size(); k++) {
      Geometry shell = shells.get(k);
      if (shell.getEnvelopeInternal().intersects(point.getCoordinate())
          && shell.getArea() >= hole.getArea()
          && shell.intersects(point)) {
        return k;
      }
    }
    throw input(
        "The window's hole around (%s, %s) lies in no outer ring. Check which rings are holes.",
        point.getCoordinate().x, point.getCoordinate().y);
  }
}
