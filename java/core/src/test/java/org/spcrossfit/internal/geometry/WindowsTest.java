package org.spcrossfit.internal.geometry;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.geometry.Refusals.assertRefused;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.spcrossfit.internal.support.Workers;

class WindowsTest {
  /** Squares as {west, south, side, hole}, all listed clockwise. */
  private static Window squares(double[]... squares) {
    double[] x = new double[4 * squares.length];
    double[] y = new double[x.length];
    Arrays.setAll(x, i -> squares[i / 4][0] + (i % 4 >= 2 ? squares[i / 4][2] : 0));
    Arrays.setAll(y, i -> squares[i / 4][1] + (i % 4 % 3 != 0 ? squares[i / 4][2] : 0));
    int[] sizes = Arrays.stream(squares).mapToInt(square -> 4).toArray();
    return Windows.polygons(
        x, y, sizes, Arrays.stream(squares).mapToInt(s -> (int) s[3]).toArray());
  }

  private static Window ring(double[] x, double[] y) {
    return Windows.polygons(x, y, new int[] {x.length}, new int[1]);
  }

  @Test
  void anIslandMayLieInAHole() {
    Window window =
        squares(new double[] {4, 4, 2, 0}, new double[] {2, 2, 6, 1}, new double[] {0, 0, 10, 0});
    assertEquals(100 - 36 + 4, window.area(), 1e-12);
    assertTrue(window.contains(5, 5));
    assertFalse(window.contains(3, 3));
    assertTrue(window.contains(2, 3));
  }

  @Test
  void outerRingsThatTouchOrOverlapAreUnited() {
    Window window =
        squares(new double[] {0, 0, 2, 0}, new double[] {2, 0, 2, 0}, new double[] {3, 1, 2, 0});
    assertEquals(11, window.area(), 1e-12);
    assertEquals(1, window.rings().size());
  }

  @Test
  void pointsOnASlantedSideAreInsideDespiteRounding() {
    Window window = ring(new double[] {5e6, 5e6 + 3, 5e6}, new double[] {0, 0, 7});
    for (int k = 0; k <= 100; k++) {
      assertTrue(window.contains(5e6 + 0.03 * k, 7 - 0.07 * k));
      assertFalse(window.contains(5e6 + 0.03 * k + 1e-5, 7 - 0.07 * k));
    }
  }

  @Test
  void aMaskIsReadInItsHostsOrder() {
    Window window =
        Windows.mask(new double[] {0, 2, 1, -1}, 3, 2, true, new int[] {1, 0, 0, 0, 0, 1});
    assertArrayEquals(new double[] {0, 0, 1, 1, 0, 0}, window.pixelAreas(window.lattice()));
    assertTrue(window.contains(1, 1.5));
    assertFalse(window.contains(1.5, 1.5));
  }

  @Test
  void dirichletTilesOfALatticeAreEqualAndDuplicatesShare() {
    double[] x = new double[401];
    double[] y = new double[401];
    Arrays.setAll(x, i -> 5e6 + 0.3 * (i % 20 + 0.5));
    Arrays.setAll(y, i -> 0.3 * (Math.floorDiv(i % 400, 20) + 0.5));
    double[] expected = new double[401];
    Arrays.setAll(expected, i -> i % 400 == 0 ? 0.045 : 0.09);
    Window window = Windows.box(5e6, 0, 5e6 + 6, 6);
    assertArrayEquals(expected, Dirichlet.areas(x, y, window, new Workers(1)), 1e-8);
  }

  @Test
  void badWindowsAreRefused() {
    assertRefused("xmin, ymin, xmax, ymax", () -> Windows.box(0, 1000, 0, 500));
    assertRefused(
        "crosses itself", () -> ring(new double[] {0, 2, 0, 2}, new double[] {0, 1, 1, 0}));
    assertRefused("no area", () -> ring(new double[] {0, 1, 2}, new double[] {0, 1, 2}));
    assertRefused("at least 3", () -> ring(new double[] {0, 1}, new double[] {0, 1}));
    assertRefused("Vertex 2", () -> ring(new double[] {0, Double.NaN, 2}, new double[] {0, 1, 0}));
    assertRefused(
        "no outer ring", () -> squares(new double[] {0, 0, 2, 0}, new double[] {5, 5, 1, 1}));
    assertRefused(
        "no pixel", () -> Windows.mask(new double[] {0, 0, 1, 1}, 1, 1, true, new int[1]));
  }
}
