package org.spcrossfit.internal.quadrature;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.spcrossfit.internal.geometry.Refusals.assertMentions;
import static org.spcrossfit.internal.geometry.Refusals.assertRefused;
import static org.spcrossfit.internal.quadrature.Domains.SQUARE;
import static org.spcrossfit.internal.quadrature.Domains.atEvents;
import static org.spcrossfit.internal.quadrature.Domains.integral;
import static org.spcrossfit.internal.quadrature.Domains.on;
import static org.spcrossfit.internal.quadrature.Domains.raster;
import static org.spcrossfit.internal.quadrature.Domains.spatial;
import static org.spcrossfit.internal.quadrature.Domains.timed;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Shapes;

class SpaceTimeTest {
  private static final Points SOME = Shapes.uniform(1, 300, 100);
  private static final Layer MAP = raster("map", 3, 2, null);
  private static final Layer RAIN = Layer.table("rain", new double[] {-5, 20, 50, 130}, null);

  private static double product(Sites sites, int row) {
    return (1 + sites.index(0)[row]) * Math.exp(sites.index(1)[row]);
  }

  @Test
  void theMarginsMultiplyToTheFullTable() {
    Discretiser discretiser = on(timed(100, false, MAP, RAIN));
    Quadrature full = discretiser.exact(SOME, false);
    Quadrature margins = discretiser.exact(SOME, true);
    Sites sites = margins.sites();
    assertEquals(18, full.rows());
    assertEquals(9, margins.rows());
    assertArrayEquals(new double[] {0, 20, 50, 100}, margins.timeBreaks());
    double space = integral(margins, row -> row < 6 ? product(sites, row) : 0);
    double time = integral(margins, row -> row < 6 ? 0 : product(sites, row));
    double reference = product(sites, margins.eventRow()[0]);
    double expected = 3.5 * (20 + 30 * Math.E + 50 * Math.E * Math.E);
    assertEquals(expected, space * time / reference, 1e-10);
    assertEquals(expected, integral(full, row -> product(full.sites(), row)), 1e-10);
    assertArrayEquals(atEvents(full, 0), atEvents(margins, 0));
    assertArrayEquals(atEvents(full, 1), Subsets.of(sites.index(1), timeRows(margins)));
  }

  @Test
  void datesCollapseToDaysButTimesOfDayKeepTheirRows() {
    Discretiser discretiser = on(timed(100, true, MAP), Options.defaults().resolution(6));
    double[] middays = Arrays.stream(SOME.t()).map(t -> Math.floor(t) + 0.5).toArray();
    Quadrature daily = discretiser.exact(new Points(SOME.x(), SOME.y(), middays, null, 1), true);
    Quadrature fine = discretiser.exact(SOME, true);
    assertEquals(100, daily.rows() - daily.spaceRows());
    assertArrayEquals(
        middays, Arrays.stream(timeRows(daily)).mapToDouble(daily.sites()::t).toArray());
    assertArrayEquals(
        SOME.t(), Arrays.stream(timeRows(fine)).mapToDouble(fine.sites()::t).toArray());
    assertArrayEquals(
        SOME.y(), Arrays.stream(fine.eventRow()).mapToDouble(fine.sites()::y).toArray());
    double diurnal =
        integral(fine, r -> r < fine.spaceRows() ? 0 : Math.cos(2 * Math.PI * fine.sites().t(r)));
    assertEquals(0, diurnal, 1e-9);
  }

  @Test
  void aStackLosesOnlyThePixelsAndSlicesThatItLacks() {
    Layer stack = raster("ndvi", 2, 1, new double[] {0, 40, 100}, 1);
    Discretiser discretiser = on(timed(100, false, stack));
    Quadrature scheme = discretiser.exact(SOME, true);
    assertFalse(scheme.layout() instanceof RowLayout.Margins);
    assertArrayEquals(new int[] {0, 2, 3}, scheme.sites().index(0));
    assertEquals(80, scheme.measure(), 1e-12);
    assertMentions("20% of the space-time volume", scheme.warnings());
    assertArrayEquals(
        IntStream.range(0, 300).filter(i -> SOME.x()[i] < 0.5 || SOME.t()[i] >= 40).toArray(),
        scheme.eventSource());
    assertArrayEquals(new double[] {0.5, 0}, discretiser.cells(39).pixelArea());
    assertArrayEquals(new int[] {2, 3}, discretiser.cells(40).sites().index(0));
  }

  @Test
  void aGapInATableIsLeftOutOfTheTimeMargin() {
    Layer gappy = Layer.table("rain", new double[] {0, 20, 50, 100}, new int[] {1});
    Quadrature scheme = on(timed(100, false, MAP, gappy)).exact(SOME, true);
    assertArrayEquals(new double[] {20, 50}, Arrays.copyOfRange(scheme.weight(), 6, 8));
    assertMentions("30% of the period", scheme.warnings());
    for (int i = 0; i < scheme.events().size(); i++) {
      assertEquals(scheme.events().t()[i] < 20 ? 6 : 7, timeRows(scheme)[i]);
    }
  }

  @Test
  void badTimesAreNamed() {
    double[] half = {0.5, 0.5, 0.5, 0.5};
    Points events = new Points(half, half, new double[] {0, Double.NaN, 101, 100}, null, 1);
    Quadrature scheme = on(timed(100, false, RAIN)).exact(events, true);
    assertArrayEquals(new int[] {0, 3}, scheme.eventSource());
    assertMentions("1 event with a missing time (position 2,", scheme.warnings());
    assertMentions("1 event outside the period, 0 to 100 (position 3,", scheme.warnings());
    assertRefused(
        "rain covers the times -5 to 130", () -> on(timed(200, false, RAIN)).exact(events, true));
    assertRefused("no period", () -> on(spatial(SQUARE)).exact(events, false));
    assertRefused("rain varies in time", () -> spatial(SQUARE, RAIN));
    assertRefused("must be finite and increase", () -> Layer.table("rain", new double[2], null));
  }

  @Test
  void aHugeTablePointsToTheLogisticScheme() {
    Discretiser discretiser = on(timed(100, true), Options.defaults().timeSteps(5000));
    assertRefused("approx = \"logistic\"", () -> discretiser.exact(SOME, false));
  }

  private static int[] timeRows(Quadrature scheme) {
    return ((RowLayout.Margins) scheme.layout()).eventTimeRow();
  }
}
