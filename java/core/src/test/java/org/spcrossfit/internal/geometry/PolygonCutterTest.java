package org.spcrossfit.internal.geometry;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.WKBWriter;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.spcrossfit.internal.support.Workers;

/** Against JTS's own overlay and distances. */
class PolygonCutterTest {
  /** Jagged stars that overlap, some with a hole, far from the origin. */
  private static List<Geometry> stars(Random random, int count) {
    List<Geometry> stars = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      int size = k == 0 ? 900 : 5 + random.nextInt(60);
      double cx = 5e5 + 10 * random.nextDouble();
      double cy = 4e6 + 10 * random.nextDouble();
      double[] x = new double[size];
      double[] y = new double[size];
      for (int i = 0; i < size; i++) {
        double radius = 1.5 + 2 * random.nextDouble();
        double angle = (k % 2 == 0 ? 2 : -2) * Math.PI * i / size;
        x[i] = cx + radius * Math.cos(angle);
        y[i] = cy + radius * Math.sin(angle);
      }
      Geometry star = Polygons.closed(x, y, 0, size);
      stars.add(
          k % 3 == 0
              ? star.difference(Polygons.FACTORY.createPoint(new Coordinate(cx, cy)).buffer(0.8))
              : star);
    }
    return stars;
  }

  private static Features features(List<Geometry> shapes) {
    ByteBuffer bytes = ByteBuffer.allocate(1 << 20);
    shapes.forEach(shape -> bytes.put(new WKBWriter().write(shape)));
    return WellKnownBinary.read(bytes.flip(), shapes.size(), "the stars");
  }

  private static Geometry firstCome(List<Geometry> shapes, int number) {
    Geometry own = shapes.get(number);
    for (Geometry earlier : shapes.subList(0, number)) {
      own = OverlayNGRobust.overlay(own, earlier, OverlayNG.DIFFERENCE);
    }
    return own;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void eachPieceHasTheAreaAndCentroidOfTheIntersection(int seed) {
    Random random = new Random(seed);
    List<Geometry> first = stars(random, 7);
    List<Geometry> second = stars(random, 4);
    List<Features> sets = List.of(features(first), features(second));
    Intervals columns = Intervals.regular(5e5 + 1, 8.0 / (2 * seed), 2 * seed);
    Intervals rows = Intervals.halfOpen(4e6, 4e6 + 3, 4e6 + 4, 4e6 + 12);
    Pieces pieces = PolygonCutter.cut(sets, columns, rows, (x, y) -> true, new Workers(2));
    ZoneCode codes = new ZoneCode(sets);
    List<Geometry> a = IntStream.range(0, 7).mapToObj(k -> firstCome(first, k)).toList();
    List<Geometry> b = IntStream.range(0, 4).mapToObj(k -> firstCome(second, k)).toList();
    double total = 0;
    for (int k = 0; k < pieces.size(); k++) {
      int i = codes.polygon(pieces.zone()[k], 0);
      int j = codes.polygon(pieces.zone()[k], 1);
      total += i >= 0 ? pieces.area()[k] : 0;
      if (i >= 0 && j >= 0) {
        int column = pieces.slot()[k] % columns.size();
        int row = pieces.slot()[k] / columns.size();
        Geometry slot =
            Polygons.FACTORY.toGeometry(
                new Envelope(
                    columns.edge(column),
                    columns.edge(column + 1),
                    rows.edge(row),
                    rows.edge(row + 1)));
        Geometry piece = a.get(i).intersection(slot).buffer(0).intersection(b.get(j));
        assertEquals(piece.getArea(), pieces.area()[k], 1e-6);
        assertEquals(
            0,
            pieces.area()[k]
                * piece
                    .getCentroid()
                    .getCoordinate()
                    .distance(new Coordinate(pieces.x()[k], pieces.y()[k])),
            1e-4);
      }
    }
    Geometry frame = Polygons.FACTORY.toGeometry(new Envelope(5e5 + 1, 5e5 + 9, 4e6, 4e6 + 12));
    assertEquals(OverlayNGRobust.union(first).intersection(frame).getArea(), total, 1e-6);
    assertTrue(pieces.flaws().get(0).overlap > 1);
    assertEquals(0, pieces.flaws().get(0).tangle, 1e-6);
  }

  @Test
  void pointsFindTheirPolygonAndTheirDistance() {
    Random random = new Random(1);
    List<Geometry> shapes = stars(random, 6);
    Features features = features(shapes);
    PolygonIndex index = new PolygonIndex(features);
    SegmentTree tree =
        new SegmentTree(
            features, new double[][] {features.x(), features.y(), new double[features.x().length]});
    for (int k = 0; k < 500; k++) {
      double x = 5e5 - 3 + 16 * random.nextDouble();
      double y = 4e6 - 3 + 16 * random.nextDouble();
      Geometry point = Polygons.FACTORY.createPoint(new Coordinate(x, y));
      assertEquals(
          IntStream.range(0, 6).filter(j -> shapes.get(j).intersects(point)).findFirst().orElse(-1),
          index.at(x, y));
      assertEquals(
          shapes.stream()
              .mapToDouble(shape -> shape.getBoundary().distance(point))
              .min()
              .orElseThrow(),
          tree.distances(new double[][] {{x}, {y}, {0}})[0],
          1e-7);
    }
  }
}
