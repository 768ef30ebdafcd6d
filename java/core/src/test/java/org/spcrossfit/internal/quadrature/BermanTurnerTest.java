package org.spcrossfit.internal.quadrature;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.geometry.Refusals.assertMentions;
import static org.spcrossfit.internal.geometry.Refusals.assertRefused;
import static org.spcrossfit.internal.quadrature.Domains.SQUARE;
import static org.spcrossfit.internal.quadrature.Domains.integral;
import static org.spcrossfit.internal.quadrature.Domains.on;
import static org.spcrossfit.internal.quadrature.Domains.spatial;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Shapes;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;

class BermanTurnerTest {
  private static final Points SOME = Shapes.uniform(1, 100, 0);

  @Test
  void bothKindsOfWeightIntegrateOverAnyWindow() {
    for (Window window :
        List.of(SQUARE, Shapes.star(1, 20, 0.5, 0.5, 0.5), Shapes.speckle(1, 5, 5))) {
      Quadrature cells = on(spatial(window), Options.defaults().resolution(300)).cells(Double.NaN);
      double expected = integral(cells, row -> Math.exp(cells.sites().x(row)));
      for (String tiles : List.of("dirichlet", "counting")) {
        Options options = Options.defaults().tiles(tiles).dummyCount(900);
        Quadrature scheme = on(spatial(window), options).quadrature(SOME);
        assertEquals(window.area(), integral(scheme, row -> 1), 1e-9);
        assertEquals(
            expected, integral(scheme, r -> Math.exp(scheme.sites().x(r))), 2e-3 * expected);
        assertTrue(Arrays.stream(scheme.eventRow()).allMatch(row -> scheme.weight()[row] > 0));
      }
    }
  }

  @Test
  void theDefaultDummiesFollowThePixelsUnlessThereAreTooMany() {
    Window window = Windows.box(0.007, 0.007, 1, 1);
    Options counting = Options.defaults().tiles("counting");
    for (int side : new int[] {7, 100}) {
      Layer layer = Domains.raster("z", side, side, null);
      Quadrature scheme = on(spatial(window, layer), counting).quadrature(SOME);
      double[] areas = new double[side * side];
      for (int row = 0; row < scheme.rows(); row++) {
        areas[scheme.sites().index(0)[row]] += scheme.weight()[row];
      }
      assertArrayEquals(window.pixelAreas(layer.layout().grid()), areas, 1e-12);
    }
    Domain fine = spatial(window, Domains.raster("z", 300, 300, null));
    assertMentions("sparser than the pixels", on(fine, counting).quadrature(SOME).notes());
  }

  @Test
  void theUsersWeightsAreKept() {
    Nodes nodes =
        new Nodes(
            new double[] {0, 3, 1},
            new double[] {0, 3, 1},
            new double[] {0.3, 9, 0.4},
            new double[] {7, 0.2});
    Points events = Points.of(new double[] {Double.NaN, 0.2}, new double[] {0, 0.2});
    Quadrature scheme =
        on(new Domain(SQUARE, null, List.of(), false, false, nodes)).quadrature(events);
    assertArrayEquals(new double[] {0.3, 0.4, 0.2}, scheme.weight());
    assertMentions("1 dummy point outside the window", scheme.warnings());
  }

  @Test
  void samplePointsBecomeTheNodes() {
    double[] x = {0.1, 0.3, 0.6, 0.9};
    double[] y = {0.5, 0.5, 0.5, 0.5};
    Discretiser discretiser = on(spatial(SQUARE, Layer.samples("ph", x, y, new int[] {3})));
    Points events = Points.of(new double[] {0.3}, new double[] {0.5});
    Quadrature scheme = discretiser.quadrature(events);
    assertArrayEquals(new int[] {0, 2, 1}, scheme.sites().index(0));
    assertArrayEquals(new double[] {0.2, 0.3, 0.25}, scheme.weight(), 1e-12);
    assertMentions("25% of the window's area", scheme.warnings());
    assertRefused("approx = \"quadrature\"", () -> discretiser.exact(events, false));
    assertRefused(
        "only at the events",
        () -> on(spatial(SQUARE, Layer.samples("ph", x, y, null))).quadrature(Points.of(x, y)));
  }
}
