package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.pipeline.UndeclaredGaps;
import org.spcrossfit.internal.quadrature.Subsets;

/**
 * Coordinate systems, polygons, distances and counts through the Java API, against closed forms.
 */
class MapsTest {
  private static final double RADIUS = 6_378_137;
  private static final Options POISSON = Options.defaults().clusters("Poisson").seed(1);
  private static final CoordinateSystem MERCATOR =
      CoordinateSystem.projected(
          "Web Mercator",
          1,
          (x, y) ->
              new double[] {
                Math.toDegrees(x / RADIUS), Math.toDegrees(Math.atan(Math.sinh(y / RADIUS)))
              },
          MapsTest::mercator);

  private static double[] mercator(double longitude, double latitude) {
    return new double[] {
      RADIUS * Math.toRadians(longitude),
      RADIUS * Math.log(Math.tan(Math.toRadians(45 + latitude / 2)))
    };
  }

  /** The area from the equator to a latitude on WGS 84, for a radian of longitude. */
  private static double band(double latitude) {
    double e = Math.sqrt(0.00669437999014);
    double s = Math.sin(Math.toRadians(latitude));
    return RADIUS
        * RADIUS
        * (1 - e * e)
        / 2
        * (s / (1 - e * e * s * s) + Math.log((1 + e * s) / (1 - e * s)) / (2 * e));
  }

  @Test
  void ratesAreForTrueAreasInEverySystem() {
    double[] lon = new Random(1).doubles(300, 170, 190).map(x -> x > 180 ? x - 360 : x).toArray();
    double[] lat = IntStream.range(0, 300).mapToDouble(i -> i < 100 ? 45 : 60).toArray();
    Events events = Events.of(lon, lat).in(CoordinateSystem.degrees());
    double south = Math.toRadians(20) * (band(50) - band(40));
    double north = Math.toRadians(20) * (band(70) - band(50));
    Region region = Region.box(170, 40, 190, 70);
    Covariate inDegrees =
        Covariate.raster(
            "north",
            Raster.of(
                -180,
                40,
                1,
                1,
                360,
                30,
                IntStream.range(0, 360 * 30).mapToDouble(k -> k < 3600 ? 0 : 1).toArray()));
    Covariate polygons =
        Covariate.polygons(
            "north",
            Geometries.polygons(
                List.of(
                    new double[][] {{170, -170, -170, 170}, {40, 40, 50, 50}},
                    new double[][] {{170, 190, 190, 170}, {50, 50, 70, 70}})),
            new double[] {0, 1});
    for (Covariate covariate : List.of(inDegrees, polygons)) {
      Fit fit = Model.in(region).target(covariate).options(POISSON).fit(events);
      assertEquals(Math.log(100 / south), fit.coef("(Intercept)"), 1e-4);
      assertEquals(Math.log(200 / north / (100 / south)), fit.coef("north"), 1e-4);
      assertEquals(1, fit.predict().at(185, 65) / (200 / north), 1e-4);
      assertEquals(
          1,
          fit.predict(Events.of(new double[] {-175}, new double[] {45}))[0] / (100 / south),
          1e-4);
      assertTrue(fit.warnings().get(0).contains("too large for one plane"));
    }
  }

  @Test
  void aRasterInAnotherSystemSetsThePlaneButNotTheAnswer() {
    double[] lon = new Random(1).doubles(300, 10, 12).toArray();
    double[] lat = IntStream.range(0, 300).mapToDouble(i -> i < 100 ? 60.5 : 61.5).toArray();
    double[] edge = mercator(9, 61);
    Covariate north =
        Covariate.raster(
                "north",
                Raster.of(
                    edge[0],
                    edge[1] - 4e5,
                    1e4,
                    1e4,
                    50,
                    80,
                    IntStream.range(0, 4000).mapToDouble(k -> k < 2000 ? 0 : 1).toArray()))
            .in(MERCATOR);
    Fit fit =
        Model.in(Region.box(10, 60, 12, 62))
            .target(north)
            .options(POISSON)
            .fit(Events.of(lon, lat).in(CoordinateSystem.degrees()));
    double rate = 100 / (Math.toRadians(2) * (band(61) - band(60)));
    assertEquals(Math.log(rate), fit.coef("(Intercept)"), 1e-5);
    assertEquals(1, fit.predict().at(11, 60.3) / rate, 1e-5);
    assertEquals(
        0,
        Arrays.stream(fit.diagnostics().residuals().values()).filter(Double::isFinite).sum(),
        1e-6);
    assertTrue(
        Arrays.stream(fit.simulate(1, 1).patterns().get(0).y())
            .allMatch(y -> y > 59.99 && y < 62.01));
    Covariate none = Covariate.raster("north", Raster.of(9, 59, 4, 4, 1, 1, new double[1]));
    assertEquals(1, fit.under(none).predict().at(11, 61.5) / rate, 1e-5);
  }

  @Test
  void anEffectNarrowerThanACellIsIntegrated() {
    // With distances d from a line, exponential on a half-plane, the estimate is -1 / mean(d).
    double[] d = IntStream.range(0, 400).mapToDouble(i -> -2 * Math.log((i + 0.5) / 400)).toArray();
    Events events =
        Events.of(
            new Random(1).doubles(400, 0, 100).toArray(),
            Arrays.stream(d).map(v -> 101 + v).toArray());
    Covariate road =
        Covariate.distanceTo(
            "road", Geometries.lines(List.<double[][]>of(new double[][] {{0, 100}, {101, 101}})));
    Model model = Model.in(Region.box(0, 0, 100, 1000)).target(road).options(POISSON);
    Fit fit = model.fit(events);
    assertEquals(
        -1 / Arrays.stream(d).average().orElseThrow(), fit.coef("road"), 0.1 * fit.se("road"));
    assertEquals(
        400,
        Arrays.stream(fit.predict().values()).sum() * fit.predict().dx() * fit.predict().dy(),
        1e-4);
    assertEquals(List.of(), fit.warnings());
    assertTrue(
        assertThrows(
                SpcrossfitException.class, () -> model.options(POISSON.resolution(128)).fit(events))
            .getMessage()
            .contains("Raise resolution"));
    // The error depends on where the road cuts its cells, so a coarse grid may be lucky.
    for (int resolution : new int[] {400, 512}) {
      Fit coarse = model.options(POISSON.resolution(resolution)).fit(events);
      double error = Math.abs(coarse.coef("road") - fit.coef("road")) / fit.se("road");
      assertEquals(resolution == 400, error > 0.2);
      assertEquals(error > 0.2, coarse.warnings().toString().contains("too coarse"));
    }
  }

  @Test
  void aCountStandsForRepeatedRows() {
    Random random = new Random(1);
    double[] x = random.doubles(200).toArray();
    double[] y = random.doubles(200).toArray();
    double[] count = random.ints(200, 0, 4).asDoubleStream().toArray();
    int[] rows =
        IntStream.range(0, 200)
            .flatMap(i -> IntStream.range(0, (int) count[i]).map(copy -> i))
            .toArray();
    Model model =
        Model.in(Region.box(0, 0, 1, 1))
            .target(Covariate.x())
            .smooth(Covariate.y())
            .options(Options.defaults().seed(1));
    Fit counted = model.fit(Events.of(x, y).counted(count));
    Fit repeated = model.fit(Events.of(Subsets.of(x, rows), Subsets.of(y, rows)));
    assertEquals(repeated.coef("x"), counted.coef("x"));
    assertEquals(repeated.se("x"), counted.se("x"));
    count[6] = 0.5;
    assertTrue(
        assertThrows(SpcrossfitException.class, () -> model.fit(Events.of(x, y).counted(count)))
            .getMessage()
            .contains("0.5 in row 7"));
  }

  @ParameterizedTest
  @CsvSource({
    "-9999,1",
    "-32768,1",
    "65535,1",
    "1e20,1",
    "-3.4028234663852886e38,1",
    "-99,1",
    "255,0",
    "-500,0"
  })
  void anUndeclaredCodeForNoDataIsNamed(double value, int warnings) {
    double[] values = new Random(1).doubles(5000, 100, 300).toArray();
    values[17] = value;
    assertEquals(warnings, UndeclaredGaps.warnings("z", values).size());
  }
}
