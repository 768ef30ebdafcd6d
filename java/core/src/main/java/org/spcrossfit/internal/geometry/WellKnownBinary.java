package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.locationtech.jts.geom.CoordinateSequence;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryCollection;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Point;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.impl.PackedCoordinateSequenceFactory;
import org.locationtech.jts.io.InStream;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKBReader;
import org.spcrossfit.internal.geometry.Features.PartKind;

/**
 * Reads WKB, the form in which every GIS library can write its geometries. Heights are left out.
 */
public final class WellKnownBinary {
  private WellKnownBinary() {}

  /** {@code bytes} has {@code count} geometries, one after another. */
  public static Features read(ByteBuffer bytes, int count, String what) {
    WKBReader reader =
        new WKBReader(new GeometryFactory(PackedCoordinateSequenceFactory.DOUBLE_FACTORY));
    InStream stream =
        into -> {
          int size = Math.min(into.length, bytes.remaining());
          bytes.get(into, 0, size);
          return size;
        };
    Features.Gatherer features = new Features.Gatherer(what);
    for (int k = 0; k < count; k++) {
      try {
        add(reader.read(stream), features);
      } catch (IOException | ParseException | IllegalArgumentException e) {
        throw input(
            "Feature %d of %s is not made of points, straight lines or polygons (%s). Convert any curves to lines.",
            k + 1, what, e.getMessage());
      }
      features.endFeature();
    }
    return features.build();
  }

  private static void add(Geometry shape, Features.Gatherer features) {
    if (shape instanceof GeometryCollection) {
      for (int k = 0; k < shape.getNumGeometries(); k++) {
        add(shape.getGeometryN(k), features);
      }
    } else if (shape instanceof Polygon polygon) {
      add(polygon.getExteriorRing().getCoordinateSequence(), PartKind.SHELL, features);
      for (int k = 0; k < polygon.getNumInteriorRing(); k++) {
        add(polygon.getInteriorRingN(k).getCoordinateSequence(), PartKind.HOLE, features);
      }
    } else if (shape instanceof LineString line) {
      add(line.getCoordinateSequence(), PartKind.PATH, features);
    } else {
      add(((Point) shape).getCoordinateSequence(), PartKind.PATH, features);
    }
  }

  private static void add(CoordinateSequence vertices, PartKind kind, Features.Gatherer features) {
    double[] x = new double[vertices.size()];
    double[] y = new double[x.length];
    Arrays.setAll(x, vertices::getX);
    Arrays.setAll(y, vertices::getY);
    features.add(x, y, kind);
  }
}
