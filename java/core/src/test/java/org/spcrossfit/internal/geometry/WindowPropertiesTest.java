package org.spcrossfit.internal.geometry;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.spcrossfit.internal.support.Workers;

class WindowPropertiesTest {
  private static List<Window> windows(long seed) {
    return List.of(
        Windows.box(0.013, 0.21, 0.77, 0.98),
        Shapes.star(seed, 25, 0.5, 0.5, 0.5),
        Shapes.speckle(seed, 7, 11));
  }

  @Property(tries = 60, seed = "1")
  void clippedAreasSumToTheWindowsArea(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 60) int nx,
      @ForAll @IntRange(min = 1, max = 60) int ny) {
    Grid grid = new Grid(-0.1, -0.03, 1.17 / nx, 1.09 / ny, nx, ny);
    for (Window window : windows(seed)) {
      assertEquals(window.area(), Arrays.stream(window.pixelAreas(grid)).sum(), 1e-12);
    }
  }

  @Property(tries = 15, seed = "2")
  void eachPixelsAreaIsThatOfJtsEvenWhereThePolygonLeavesTheGrid(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int nx) {
    Window window = Shapes.star(seed, 30, 0.5, 0.5, 0.7);
    List<Geometry> rings =
        window.rings().stream()
            .<Geometry>map(ring -> Polygons.closed(ring[0], ring[1], 0, ring[0].length))
            .toList();
    Geometry shape = rings.get(0).difference(rings.get(1));
    Grid grid = new Grid(0, 0, 1.0 / nx, 1.0 / 9, nx, 9);
    double[] areas = window.pixelAreas(grid);
    for (int pixel = 0; pixel < grid.size(); pixel++) {
      int row = pixel / nx;
      Envelope box = new Envelope(0, grid.dx(), 0, grid.dy());
      box.translate(pixel % nx * grid.dx(), row * grid.dy());
      assertEquals(
          shape.intersection(Polygons.FACTORY.toGeometry(box)).getArea(), areas[pixel], 1e-13);
    }
  }

  @Property(tries = 5, seed = "3")
  void dirichletTilesHoldThePlacesNearestToTheirPoints(@ForAll long seed) {
    Points points = Shapes.uniform(seed, 12, 0);
    Nearest nearest = new Nearest(points.x(), points.y());
    Grid fine = new Grid(0, 0, 1.0 / 100, 1.0 / 100, 100, 100);
    for (Window window : windows(seed)) {
      double[] expected = new double[points.size()];
      double[] pixelAreas = window.pixelAreas(fine);
      for (int pixel = 0; pixel < fine.size(); pixel++) {
        expected[nearest.to(fine.centreX(pixel % 100), fine.centreY(pixel / 100))] +=
            pixelAreas[pixel];
      }
      double[] areas = Dirichlet.areas(points.x(), points.y(), window, new Workers(1));
      // A tile's side of length 0.3 can be misplaced by half a pixel.
      assertArrayEquals(expected, areas, 0.3 * 0.005);
      assertEquals(window.area(), Arrays.stream(areas).sum(), 1e-10);
    }
  }

  @Property(tries = 200, seed = "4")
  void anEdgeGoesToTheEvenPixelInAnyUnitAndOrigin(
      @ForAll @IntRange(min = 1, max = 199) int edge,
      @ForAll @IntRange(min = -2, max = 4) int power,
      @ForAll @IntRange(max = 5_000_000) int origin) {
    double unit = 0.3048 * Math.pow(10, power);
    Grid grid = new Grid(origin - 2.5 * unit, 0, 5 * unit, 1, 200, 1);
    double x = origin + (5 * edge - 2.5) * unit;
    int even = (int) Math.rint(edge - 0.5);
    assertEquals(even, grid.pixelOf(x, 0.5));
    assertEquals(even, grid.columns().locate(x));
  }
}
