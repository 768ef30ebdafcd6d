package org.spcrossfit.internal.quadrature;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.spcrossfit.internal.geometry.Refusals.assertMentions;
import static org.spcrossfit.internal.geometry.Refusals.assertRefused;
import static org.spcrossfit.internal.quadrature.Domains.SQUARE;
import static org.spcrossfit.internal.quadrature.Domains.atEvents;
import static org.spcrossfit.internal.quadrature.Domains.integral;
import static org.spcrossfit.internal.quadrature.Domains.on;
import static org.spcrossfit.internal.quadrature.Domains.raster;
import static org.spcrossfit.internal.quadrature.Domains.spatial;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Shapes;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;

class ExactSchemeTest {
  private static final Points SOME = Shapes.uniform(1, 200, 0);

  @Test
  void pixelsThatOverhangTheWindowLoseWeight() {
    Layer layer = Layer.raster("z", new double[] {-0.25, -0.25, 0.5, 0.5}, 3, 3, true, null, null);
    Discretiser discretiser = on(spatial(SQUARE, layer));
    Quadrature scheme = discretiser.exact(SOME, false);
    double[] sixteenths = Arrays.stream(scheme.weight()).map(w -> 16 * w).toArray();
    assertArrayEquals(new double[] {1, 2, 1, 2, 4, 2, 1, 2, 1}, sixteenths);
    assertArrayEquals(new int[] {0, 3, 6, 1, 4, 7, 2, 5, 8}, scheme.sites().index(0));
    assertEquals(List.of(), scheme.warnings());
    assertSame(scheme.sites(), discretiser.exact(Shapes.uniform(2, 5, 0), false).sites());
  }

  @Property(tries = 30, seed = "1")
  void rastersOnDifferentGridsAreOverlaidExactly(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 15) int nx,
      @ForAll @IntRange(min = 1, max = 15) int ny) {
    Window window = Shapes.star(seed, 20, 0.5, 0.5, 0.5);
    Layer shifted =
        Layer.raster("b", new double[] {-0.07, -0.2, 0.13, 0.31}, 9, 4, false, null, null);
    List<Layer> layers = List.of(raster("a", nx, ny, null), shifted);
    Quadrature scheme = on(spatial(window, layers.get(0), shifted)).exact(SOME, false);
    for (int k = 0; k < 2; k++) {
      double[] expected = window.pixelAreas(layers.get(k).layout().grid());
      double[] areas = new double[expected.length];
      for (int row = 0; row < scheme.rows(); row++) {
        areas[scheme.sites().index(k)[row]] += scheme.weight()[row];
        assertEquals(
            scheme.grid().pixelOf(scheme.sites().x(row), scheme.sites().y(row)), scheme.pixel(row));
      }
      assertArrayEquals(expected, areas, 1e-12);
      int[] pixels = atEvents(scheme, k);
      for (int i = 0; i < pixels.length; i++) {
        assertEquals(
            layers.get(k).placeOffset(scheme.events().x()[i], scheme.events().y()[i]), pixels[i]);
      }
    }
    assertArrayEquals(
        IntStream.range(0, 200).filter(i -> window.contains(SOME.x()[i], SOME.y()[i])).toArray(),
        scheme.eventSource());
    assertArrayEquals(window.pixelAreas(scheme.grid()), scheme.pixelArea(), 1e-12);
  }

  @Test
  void storageOrderAndRoundingChangeNoRow() {
    Layer plain = raster("a", 10, 5, null);
    Layer rounded = Layer.raster("b", new double[] {1e-12, 0, 0.1, 0.2}, 10, 5, false, null, null);
    Layer turned = Layer.raster("c", new double[] {1, 1, -0.1, -0.2}, 10, 5, true, null, null);
    Quadrature one = on(spatial(SQUARE, plain)).exact(SOME, false);
    Quadrature all = on(spatial(SQUARE, turned, rounded, plain)).exact(SOME, false);
    assertArrayEquals(one.eventRow(), all.eventRow());
    assertArrayEquals(one.weight(), all.weight(), 1e-15);
    assertSame(all.sites().index(1), all.sites().index(2));
    assertArrayEquals(new int[] {49, 44}, Arrays.copyOf(all.sites().index(0), 2));
  }

  @Test
  void anEventOnAnEdgeAvoidsPixelsWithoutAreaOrValue() {
    Points edges = Points.of(new double[] {0.25, 0.5, 0.75}, new double[] {0.5, 0.5, 0.5});
    Layer whole = raster("z", 4, 1, null);
    assertArrayEquals(
        new int[] {0, 2, 2}, atEvents(on(spatial(SQUARE, whole)).exact(edges, false), 0));
    Domain narrow = spatial(Windows.box(0.25, 0, 1, 1), raster("z", 4, 1, null, 2));
    assertArrayEquals(new int[] {1, 1, 3}, atEvents(on(narrow).exact(edges, false), 0));
  }

  @Test
  void everyLossIsCounted() {
    Layer small =
        Layer.raster("elev", new double[] {0, 0, 0.45, 0.5}, 2, 2, false, null, new int[] {0});
    double[] x = {0.5, Double.NaN, 2, 0.1, 0.95, 0.5, 0};
    double[] y = {0.7, 0.5, 0.5, 0.1, 0.5, 0.7, 1};
    Quadrature scheme = on(spatial(SQUARE, small)).exact(Points.of(x, y), false);
    assertArrayEquals(new int[] {0, 5, 6}, scheme.eventSource());
    assertEquals(0.675, scheme.measure(), 1e-15);
    assertMentions("1 event with a missing coordinate (position 2,", scheme.warnings());
    assertMentions("1 event outside the window", scheme.warnings());
    assertMentions("2 events where a covariate is missing (positions 4, 5,", scheme.warnings());
    assertMentions("1 event that exactly duplicates", scheme.warnings());
    assertMentions("32.5% of the window's area", scheme.warnings());
    assertMentions("in elev", scheme.warnings());
  }

  @Test
  void withoutAWindowTheRastersGiveTheRegion() {
    Quadrature scheme = on(spatial(null, raster("z", 2, 2, null, 3))).exact(SOME, false);
    assertEquals(0.75, scheme.window().area(), 1e-15);
    assertFalse(scheme.window().contains(0.9, 0.9));
    assertMentions("No window was given", scheme.notes());
    assertEquals(1, scheme.warnings().size());
    assertMentions("outside the window", scheme.warnings());
  }

  @Test
  void aContinuousModelRefinesThePixelsAndKeepsEventsInPlace() {
    Domain domain = new Domain(SQUARE, null, List.of(raster("z", 5, 50, null)), true, false, null);
    Quadrature scheme = on(domain).exact(SOME, false);
    assertEquals(130, scheme.grid().nx());
    assertEquals(150, scheme.grid().ny());
    assertEquals(Math.E - 1, integral(scheme, row -> Math.exp(scheme.sites().x(row))), 1e-5);
    for (int i = 0; i < SOME.size(); i++) {
      assertEquals(SOME.x()[i], scheme.sites().x(scheme.eventRow()[i]));
      assertEquals(0, scheme.weight()[scheme.eventRow()[i]]);
    }
    assertEquals(10, on(domain, Options.defaults().resolution(8)).cells(Double.NaN).grid().nx());
  }

  @Test
  void excludedRowsLoseTheirWeightAndEvents() {
    Points twice = new Points(SOME.x(), SOME.y(), null, new int[200], 2);
    Quadrature scheme = on(spatial(SQUARE, raster("z", 2, 1, null))).exact(twice, false);
    Quadrature east = scheme.excluding(BitSet.valueOf(new long[] {1}));
    assertArrayEquals(new double[] {0, 1}, east.weight());
    assertArrayEquals(new double[] {0, 0.5}, east.pixelArea());
    assertEquals(0.5, east.measure());
    assertArrayEquals(
        IntStream.range(0, 200).filter(i -> SOME.x()[i] > 0.5).toArray(), east.eventSource());
    assertArrayEquals(new double[] {1, 1}, scheme.weight());
  }

  @Test
  void placesBeyondTheWindowAreLocatedWhereTheLayersAreDefined() {
    Discretiser half = on(spatial(Windows.box(0, 0, 0.5, 1), raster("z", 4, 1, null, 2)));
    Sites found =
        half.locate(
            new double[] {0.1, 0.6, 0.9, 1.1, Double.NaN, 0.5}, new double[6], null, Set.of());
    assertArrayEquals(new int[] {0, 2, 5}, found.places());
    assertArrayEquals(new int[] {0, 3, 1}, found.index(0));
  }

  @Test
  void impossibleInputIsRefused() {
    Layer layer = raster("z", 2, 2, null);
    Points none = Points.of(new double[0], new double[0]);
    assertRefused("no points", () -> on(spatial(SQUARE)).exact(none, false));
    assertRefused("no raster", () -> on(spatial(null)).exact(SOME, false));
    assertRefused(
        "No events are left", () -> on(spatial(Windows.box(2, 2, 3, 3))).exact(SOME, false));
    assertRefused(
        "does not overlap", () -> on(spatial(Windows.box(2, 2, 3, 3), layer)).exact(SOME, false));
    assertRefused(
        "the limit is", () -> on(spatial(Windows.box(0, 0, 1e5, 1e5), layer)).exact(SOME, false));
    assertRefused(
        "missing in z", () -> on(spatial(SQUARE, raster("z", 1, 1, null, 0))).exact(SOME, false));
  }
}
