package org.spcrossfit.internal.contrast;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.pcf.Scenes.DEFAULTS;
import static org.spcrossfit.internal.pcf.Scenes.POISSON;
import static org.spcrossfit.internal.pcf.Scenes.SQUARE;
import static org.spcrossfit.internal.pcf.Scenes.WORKERS;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.Scenes;
import org.spcrossfit.internal.pcf.Scenes.Fitted;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.simulation.MeanIntensity;
import org.spcrossfit.internal.simulation.Simulator;
import org.spcrossfit.internal.support.Workers;

class ClusterEstimatorTest {
  private static final Discretiser PIXELS = Scenes.space(SQUARE, 50, 50, DEFAULTS);
  private static final Discretiser DAYS = Scenes.spaceTime(20, Scenes.days(100), DEFAULTS);

  private static Fitted drawn(ClusterFit truth, double size, int run) {
    return Fitted.flat(
        PIXELS.exact(Scenes.process(SQUARE, truth, (x, y, t) -> size).draw(1, run), false));
  }

  private static Points dated(ClusterFit truth, double size, int run) {
    MeanIntensity intensity =
        MeanIntensity.constant(SQUARE, size / 100).during(new double[] {0, 100}, new double[] {1});
    Points events = Simulator.of(intensity, truth, WORKERS).draw(1, run);
    return Scenes.timed(events, Arrays.stream(events.t()).map(t -> Math.floor(t) + 0.5).toArray());
  }

  /** The median over runs of each parameter is within a fifth of the truth. */
  private static void assertRecovered(ClusterFit truth, IntFunction<ClusterFit> estimate) {
    List<ClusterFit> fits = IntStream.range(0, 15).mapToObj(estimate).toList();
    truth
        .parameters()
        .forEach(
            (name, value) -> {
              double[] found =
                  fits.stream()
                      .mapToDouble(f -> f.parameters().getOrDefault(name, 0.0))
                      .sorted()
                      .toArray();
              assertEquals(value, found[7], 0.2 * Math.abs(value), name);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"Thomas", "MatClust", "Cauchy", "VarGamma", "LGCP"})
  void eachFamilyIsRecovered(String family) {
    double scale = family.equals("LGCP") ? 0.03 : 0.012;
    ClusterFit truth =
        ClusterFit.of(family, Map.of("kappa", 150.0, "var", 1.0, "scale", scale), null);
    for (boolean corrected : new boolean[] {false, true}) {
      Options options = DEFAULTS.clusters(family).pcfCorrection(corrected);
      assertRecovered(truth, run -> drawn(truth, 1500, run).estimate(options));
    }
  }

  @Test
  void shortLivedClustersAreRecoveredFromDates() {
    ClusterFit truth = Scenes.thomas(15, 0.03, 3);
    Options options = DEFAULTS.clusters("Thomas");
    assertRecovered(
        truth, run -> Fitted.flat(DAYS.exact(dated(truth, 1500, run), true)).estimate(options));
  }

  @Test
  void lastingClustersAreFoundToLast() {
    ClusterFit truth = Scenes.thomas(100, 0.02);
    ClusterFit fit = Fitted.flat(DAYS.logistic(dated(truth, 2000, 0))).estimate(DEFAULTS);
    assertTrue(fit.g(0.02, 90) - 1 > 0.5 * (truth.g(0.02, 0) - 1), fit.description());
  }

  /** The test's level is at most a quarter, with tied times too. */
  @Test
  void autoMostlyTakesPoissonForPoissonPatterns() {
    assertTrue(
        IntStream.range(0, 40)
                .filter(r -> drawn(POISSON, 400, r).estimate(DEFAULTS).clustered())
                .count()
            <= 10);
    assertTrue(
        IntStream.range(0, 20)
                .mapToObj(run -> Fitted.flat(DAYS.exact(dated(POISSON, 1000, run), true)))
                .filter(pattern -> pattern.estimate(DEFAULTS).clustered())
                .count()
            <= 5);
  }

  @Test
  void aRegularPatternGetsPoissonErrorsAndANote() {
    Points lattice =
        Points.of(
            IntStream.range(0, 400).mapToDouble(i -> (i % 20 + 0.5) / 20).toArray(),
            IntStream.range(0, 400).mapToDouble(i -> (Math.floorDiv(i, 20) + 0.5) / 20).toArray());
    ClusterFit fit =
        Fitted.flat(PIXELS.exact(lattice, false)).estimate(DEFAULTS.clusters("Thomas"));
    assertFalse(fit.clustered());
    assertTrue(fit.notes().get(0).contains("no clustering"), fit.notes().toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "Thomas", "LGCP"})
  void aHandfulOfEventsGivesAFiniteVarianceAndANote(String family) {
    double[] spread = {0.1, 0.12, 0.5, 0.52, 0.9};
    double[] same = {0.3, 0.3, 0.3, 0.3, 0.3};
    for (Points events : List.of(Scenes.ONE, Points.of(spread, spread), Points.of(same, same))) {
      for (boolean corrected : new boolean[] {false, true}) {
        Options options = DEFAULTS.clusters(family).pcfCorrection(corrected);
        Fitted pattern = Fitted.flat(PIXELS.exact(events, false));
        assertTrue(pattern.estimate(options).notes().get(0).contains("few events"));
        double[] result = varianceAndDf(pattern, options, 1, WORKERS);
        assertTrue(result[0] > 0 && result[0] < 100 && result[1] >= 1, Arrays.toString(result));
      }
    }
  }

  @Test
  void oneClusterInTheWindowIsWarnedOf() {
    Points events =
        Scenes.process(SQUARE, POISSON, (x, y, t) -> Math.hypot(x - 0.5, y - 0.5) < 0.2 ? 4000 : 0)
            .draw(1, 0);
    Options thomas = DEFAULTS.clusters("Thomas");
    ClusterFit fit = Fitted.flat(PIXELS.exact(events, false)).estimate(thomas);
    assertTrue(fit.warnings().get(0).contains("few clusters"), fit.warnings().toString());
    assertEquals(List.of(), drawn(Scenes.thomas(60, 0.03), 600, 0).estimate(thomas).warnings());
  }

  private static double[] varianceAndDf(
      Fitted pattern, Options options, double unit, Workers workers) {
    Quadrature rows = pattern.quadrature();
    ClusterFit fit =
        ClusterEstimator.estimate(rows, pattern.mass(), pattern.atEvents(), options, workers);
    double left = rows.window().box()[0];
    double[] h = Scenes.column(rows, (x, y, t) -> Math.sin(7 * (x - left) / unit));
    var result =
        new Sandwich(
                rows, pattern.mass(), ClusterFit.fromBundle(fit.toBundle()), null, options, workers)
            .covariance(new double[][] {h});
    return new double[] {result.matrix()[0][0], result.df()[0]};
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "MatClust", "VarGamma"})
  void unitsAndThreadsChangeNothing(String family) {
    Options options = DEFAULTS.clusters(family);
    for (int run = 0; run < 8; run++) {
      ClusterFit truth = run % 2 == 0 ? POISSON : Scenes.thomas(80, 0.03);
      Fitted pattern = drawn(truth, run < 4 ? 300 : 3000, run);
      double[] plain = varianceAndDf(pattern, options, 1, WORKERS);
      assertArrayEquals(plain, varianceAndDf(pattern, options, 1, new Workers(3)));
      Points events = pattern.quadrature().events();
      Points moved =
          Points.of(
              Arrays.stream(events.x()).map(x -> 700 + 1300 * x).toArray(),
              Arrays.stream(events.y()).map(y -> 1300 * y).toArray());
      var scene = Scenes.space(Windows.box(700, 0, 2000, 1300), 50, 50, DEFAULTS);
      double[] scaled =
          varianceAndDf(Fitted.flat(scene.exact(moved, false)), options, 1300, WORKERS);
      assertEquals(plain[0], scaled[0], 1e-10 * plain[0]);
      assertEquals(1 / plain[1], 1 / scaled[1], 1e-8);
    }
  }

  /** Satterthwaite's df claim that the variance estimate has a relative variance of 2 / df. */
  @Test
  void degreesOfFreedomPredictTheNoiseOfTheVariance() {
    int runs = 150;
    double sum = 0;
    double squares = 0;
    double predicted = 0;
    for (int run = 0; run < runs; run++) {
      Fitted pattern = drawn(Scenes.thomas(60, 0.03), 600, run);
      double[] result = varianceAndDf(pattern, DEFAULTS.clusters("Thomas"), 1, WORKERS);
      double log = Math.log(result[0] / Math.pow(pattern.quadrature().events().size(), 2));
      sum += log / runs;
      squares += log * log / runs;
      predicted += 2 / result[1] / runs;
    }
    assertEquals(1, Math.sqrt(predicted / (squares - sum * sum)), 0.25);
  }
}
