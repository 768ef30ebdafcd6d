package org.spcrossfit.internal.kfunction;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.spcrossfit.internal.pcf.Scenes.DEFAULTS;
import static org.spcrossfit.internal.pcf.Scenes.POISSON;
import static org.spcrossfit.internal.pcf.Scenes.SQUARE;
import static org.spcrossfit.internal.pcf.Scenes.WORKERS;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.lattice.TimeBlocks;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.Decay;
import org.spcrossfit.internal.pcf.Scenes;
import org.spcrossfit.internal.pcf.Scenes.Field;
import org.spcrossfit.internal.pcf.Scenes.Fitted;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.simulation.Simulator;

class EmpiricalKTest {
  private static final Field FLAT = (x, y, t) -> 1;

  /** A notched square with a triangular hole. */
  private static final Window POLYGON =
      Windows.polygons(
          new double[] {0, 1, 1, 0.6, 0.5, 0, 0.2, 0.5, 0.3},
          new double[] {0, 0, 1, 1, 0.6, 0.9, 0.2, 0.25, 0.45},
          new int[] {6, 3},
          new int[] {0, 1});

  @Test
  void ripleysWeightsAreTheShareOfEachCircleInside() {
    Points events =
        Points.of(
            new double[] {0.1, 0.52, 0.55, 1, 0.7, 0.5}, new double[] {0.1, 0.3, 0.62, 1, 0, 0.6});
    RipleyWeights weights = new RipleyWeights(events, POLYGON.rings(), 0.4, WORKERS);
    for (int i = 0; i < events.size(); i++) {
      for (int ring = 20; ring <= Radii.KNOTS; ring += 27) {
        double r = 0.4 * Radii.middle(ring);
        int inside = 0;
        for (int a = 0; a < 4000; a++) {
          double angle = (a + 0.5) * Math.PI / 2000;
          double x = events.x()[i] + r * Math.cos(angle);
          inside += POLYGON.contains(x, events.y()[i] + r * Math.sin(angle)) ? 1 : 0;
        }
        assertEquals(inside / 4000.0, 1 / weights.at(i, ring), 1e-3);
      }
    }
  }

  /** The larger pattern goes through the FFT, with only its closest pairs visited. */
  @ParameterizedTest
  @ValueSource(ints = {150, 4000})
  void theTranslationEstimateMatchesADenseSum(int size) {
    int[] all = new int[100];
    Arrays.fill(all, 1);
    Window mask = Windows.mask(new double[] {0, 0, 0.1, 0.1}, 10, 10, false, all);
    Points events = Scenes.process(SQUARE, Scenes.thomas(100, 0.004), (x, y, t) -> size).draw(1, 0);
    KCurves k =
        Fitted.flat(Scenes.space(mask, 10, 10, DEFAULTS).exact(events, false))
            .compare(POISSON, DEFAULTS.pcfCorrection(false).rmax(0.25));
    int n = events.size();
    for (int knot : new int[] {35, 70, 128}) {
      double sum = 0;
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
          double dx = events.x()[i] - events.x()[j];
          double dy = events.y()[i] - events.y()[j];
          double d = Math.sqrt(dx * dx + dy * dy);
          sum += d <= k.r()[knot] ? 2 / (1 - 4 * d / Math.PI + d * d / Math.PI) : 0;
        }
      }
      assertEquals(sum / n / n, k.empirical()[knot], 0.01 * sum / n / n);
    }
  }

  /** The intensity varies twentyfold. Only cells show exactly where a zero strip ends. */
  @ParameterizedTest
  @ValueSource(strings = {"exact", "logistic", "quadrature"})
  void theResidualEstimateIsUnbiasedOnAPolygon(String scheme) {
    double strip = scheme.equals("exact") ? 0.8 : 1;
    Field shape = (x, y, t) -> x > strip ? 0 : 300 * Math.exp(3 * ((int) (50 * y) + 0.5) / 50);
    ClusterFit truth = Scenes.thomas(200, 0.02);
    Simulator process = Scenes.process(POLYGON, truth, shape);
    Discretiser scene = Scenes.space(POLYGON, 50, 50, DEFAULTS.tiles("counting"));
    int[] knots = {30, 60, 120};
    double[] ratio = new double[knots.length];
    int runs = 40;
    for (int run = 0; run < runs; run++) {
      Points events = process.draw(2, run);
      var rows =
          switch (scheme) {
            case "exact" -> scene.exact(events, false);
            case "logistic" -> scene.logistic(events);
            default -> scene.quadrature(events);
          };
      KCurves k = Fitted.of(rows, shape).compare(truth, DEFAULTS);
      Arrays.setAll(ratio, j -> ratio[j] + k.empirical()[knots[j]] / k.fitted()[knots[j]] / runs);
    }
    for (double mean : ratio) {
      assertEquals(1, mean, 0.05);
    }
  }

  @Test
  void pairsAreTakenWithinReplicatesOnly() {
    Points one = Scenes.process(SQUARE, POISSON, (x, y, t) -> 400).draw(3, 0);
    int n = one.size();
    Points twice =
        new Points(
            IntStream.range(0, 2 * n).mapToDouble(i -> one.x()[i % n]).toArray(),
            IntStream.range(0, 2 * n).mapToDouble(i -> one.y()[i % n]).toArray(),
            null,
            IntStream.range(0, 2 * n).map(i -> i / n).toArray(),
            2);
    Discretiser scene = Scenes.space(SQUARE, 50, 50, DEFAULTS);
    for (boolean corrected : new boolean[] {false, true}) {
      var options = DEFAULTS.pcfCorrection(corrected);
      double single =
          Fitted.of(scene.exact(one, false), FLAT).compare(POISSON, options).empirical()[40];
      double both =
          Fitted.of(scene.exact(twice, false), FLAT).compare(POISSON, options).empirical()[40];
      assertEquals(single, both, 0.005 * single);
    }
  }

  @Test
  void oneVisitCountsThePairsOfEveryFinerLevel() {
    Random random = new Random(5);
    int n = 300;
    Points events =
        new Points(
            random.doubles(n).toArray(),
            random.doubles(n).toArray(),
            random.doubles(n).toArray(),
            random.ints(n, 0, 2).toArray(),
            2);
    Grid grid = new Grid(0, 0, 0.05, 0.05, 20, 20);
    TimeBlocks blocks = TimeBlocks.of(events, new Period(0, 1));
    double[] weight = random.doubles(n).toArray();
    int[] cell = new int[n];
    Arrays.setAll(cell, i -> WorkingGrids.cellOf(grid, events.x()[i], events.y()[i]));
    int[] slice = Arrays.stream(events.t()).mapToInt(blocks::sliceOf).toArray();
    ReferenceIntensity reference = new ReferenceIntensity(grid, null, blocks, null, weight, 1);
    int[] byCell = GroupedEvents.byCell(cell, grid);
    // No pair is as far apart as 2, so the last knot holds them all.
    var levels =
        new GroupedEvents(events, reference, byCell, slice, 1, 2, WORKERS).visit(Radii.KNOTS, null);
    assertEquals(blocks.levels() - 1, levels.size());
    for (int level = 1; level < blocks.levels(); level++) {
      double sum = 0;
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
          boolean together =
              events.replicate()[i] == events.replicate()[j]
                  && (int) (events.t()[i] * (1 << level)) == (int) (events.t()[j] * (1 << level));
          sum += together ? 2 * weight[i] * weight[j] : 0;
        }
      }
      assertEquals(sum, levels.get(level - 1)[Radii.KNOTS], 1e-4 * sum);
    }
  }

  @Test
  void blockCorrelationsMatchADenseSum() {
    double[] times = Arrays.copyOf(Scenes.days(11), 40);
    Points events = new Points(new double[40], new double[40], times, null, 1);
    TimeBlocks blocks = TimeBlocks.of(events, new Period(0, 11));
    double[] share = new Random(4).doubles(11).toArray();
    double[] slices = Decay.exponential(2.5).sliceMeans(1, 11);
    double[] means = blocks.meanCorrelation(share, 2.5);
    for (int level = 0; level < blocks.levels(); level++) {
      double sum = 0;
      double pairs = 0;
      for (int s = 0; s < 11; s++) {
        for (int u = 0; u < 11; u++) {
          double both = blocks.block(s, level) == blocks.block(u, level) ? share[s] * share[u] : 0;
          sum += both * slices[Math.abs(s - u)];
          pairs += both;
        }
      }
      assertEquals(sum / pairs, means[level], 1e-6);
    }
  }
}
