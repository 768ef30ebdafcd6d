package org.spcrossfit.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.simulation.Averages.assertMean;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Workers;

class SimulatorTest {
  private static final Window SQUARE = Windows.box(0, 0, 1, 1);
  private static final Grid HALVES = new Grid(0, 0, 0.5, 1, 2, 1);
  private static final MeanIntensity SLOPED =
      MeanIntensity.raster(SQUARE, HALVES, new double[] {40, 80});
  private static final double SCALE = 0.08;
  private static final double KAPPA = 12;
  private final Workers workers = new Workers(1);

  private static ClusterFit family(String name, Map<String, Double> more) {
    Map<String, Double> values = new HashMap<>(Map.of("kappa", KAPPA, "scale", SCALE));
    values.putAll(Map.of("var", 0.7, "nu", -0.25));
    values.putAll(more);
    return ClusterFit.of(name, values, "exponential");
  }

  /** K(r) - πr² in closed form. MatClust's is for r = scale, and VarGamma's for ν = -1/4. */
  private static double excess(String family, double r) {
    double x = r / SCALE;
    return switch (family) {
      case "Thomas" -> -Math.expm1(-x * x / 4) / KAPPA;
      case "MatClust" -> (x >= 2 ? 1 : 1 - 3 * Math.sqrt(3) / (4 * Math.PI)) / KAPPA;
      case "Cauchy" -> (1 - 1 / Math.sqrt(1 + x * x / 4)) / KAPPA;
      case "VarGamma" -> (1 - (1 + x) * Math.exp(-x)) / KAPPA;
      case "LGCP" -> overDisc(r, s -> Math.expm1(0.7 * Math.exp(-s / SCALE)));
      default -> 0;
    };
  }

  private static double overDisc(double r, DoubleUnaryOperator f) {
    return IntStream.range(0, 1000)
        .mapToDouble(i -> (i + 0.5) * r / 1000)
        .map(s -> 2 * Math.PI * s * f.applyAsDouble(s) * r / 1000)
        .sum();
  }

  /** The unbiased K of a pattern from SLOPED, over lags up to {@code lag} in a unit period. */
  private static double k(Points p, double r, double lag) {
    double sum = 0;
    for (int i = 0; i < p.size(); i++) {
      for (int j = 0; j < i; j++) {
        double dx = Math.abs(p.x()[i] - p.x()[j]);
        double dy = Math.abs(p.y()[i] - p.y()[j]);
        double dt = p.t() == null ? 0 : Math.abs(p.t()[i] - p.t()[j]);
        if (dx * dx + dy * dy <= r * r && dt <= lag) {
          double product = (p.x()[i] < 0.5 ? 40 : 80) * (p.x()[j] < 0.5 ? 40 : 80);
          sum += 2 / (product * (1 - dx) * (1 - dy) * (1 - dt));
        }
      }
    }
    return sum;
  }

  private static double count(Points p, IntPredicate chosen) {
    return (double) IntStream.range(0, p.size()).filter(chosen).count();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Poisson", "Thomas", "MatClust", "Cauchy", "VarGamma", "LGCP"})
  void countsAndKMatchTheory(String name) {
    int runs = name.equals("LGCP") ? 1500 : 4000;
    List<Points> draws = Simulator.of(SLOPED, family(name, Map.of()), workers).draws(1, runs);
    assertMean(60, 2, draws, Points::size);
    // Missing parents outside the window would show first along its edge.
    assertMean(2, 0.2, draws, p -> count(p, i -> p.x()[i] < 0.05));
    for (double r : new double[] {SCALE, 3 * SCALE}) {
      double expected = Math.PI * r * r + excess(name, r);
      assertMean(expected, 0.06 * expected, draws, p -> k(p, r, 0));
    }
  }

  /** Most of these parents lie several windows away. */
  @Test
  void heavyTailsWiderThanTheWindowKeepTheMeanAndVariance() {
    ClusterFit wide = ClusterFit.of("Cauchy", Map.of("kappa", 0.02, "scale", 3.0), null);
    List<Points> draws =
        Simulator.of(MeanIntensity.constant(SQUARE, 30), wide, workers).draws(1, 3000);
    assertMean(30, 1.5, draws, Points::size);
    // To first order in r², whose mean is 1/3 between two points of the square.
    double variance = 30 + 900 / (8 * Math.PI * 0.02 * 9) * (1 - 1.5 / 3 / 36);
    assertMean(variance, 0.25 * variance, draws, p -> Math.pow(p.size() - 30, 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Thomas", "LGCP"})
  void clustersFadeWithTheirDuration(String name) {
    MeanIntensity timed = SLOPED.during(new double[] {7, 8}, new double[] {1});
    int runs = name.equals("LGCP") ? 800 : 4000;
    for (double duration : new double[] {0.4, Double.POSITIVE_INFINITY}) {
      List<Points> draws =
          Simulator.of(timed, family(name, Map.of("duration", duration)), workers).draws(1, runs);
      assertMean(6, 0.6, draws, p -> count(p, i -> p.t()[i] < 7.1));
      double lags = duration > 1 ? 0.5 : -duration * Math.expm1(-0.5 / duration);
      double expected = Math.PI * SCALE * SCALE + 2 * lags * excess(name, SCALE);
      assertMean(expected, 0.08 * expected, draws, p -> k(p, SCALE, 0.5));
    }
  }

  @Test
  void shortLivedAndLastingClustersAdd() {
    MeanIntensity timed = SLOPED.during(new double[] {0, 1}, new double[] {1});
    Map<String, Double> both =
        Map.of(
            "duration",
            0.1,
            "kappa_lasting",
            2 * KAPPA,
            "var_lasting",
            1.0,
            "scale_lasting",
            SCALE);
    List<Points> draws = Simulator.of(timed, family("Thomas", both), workers).draws(1, 8000);
    assertMean(60, 2, draws, Points::size);
    for (double lag : new double[] {0.1, 0.6}) {
      double lags = -0.1 * Math.expm1(-lag / 0.1) + lag / 2;
      double expected = 2 * (lag * Math.PI * SCALE * SCALE + lags * excess("Thomas", SCALE));
      assertMean(expected, 0.06 * expected, draws, p -> k(p, SCALE, lag));
    }
    Simulator product = Simulator.of(timed, family("LGCP", both), workers);
    assertTrue(product.warnings().get(0).contains("differs from it by up to"));
    assertMean(60, 5, product.draws(1, 200), Points::size);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Poisson", "Cauchy", "LGCP"})
  void polygonsWithHolesGetTheirShare(String name) {
    Window holed =
        Windows.polygons(
            new double[] {0, 1, 0, 0.1, 0.4, 0.1},
            new double[] {0, 0, 1, 0.1, 0.1, 0.4},
            new int[] {3, 3},
            new int[] {0, 1});
    MeanIntensity intensity = MeanIntensity.raster(holed, HALVES, new double[] {100, 400});
    List<Points> draws = Simulator.of(intensity, family(name, Map.of()), workers).draws(1, 500);
    assertMean(100 * (0.375 - 0.045) + 400 * 0.125, 7, draws, Points::size);
    draws.forEach(p -> assertEquals(p.size(), count(p, i -> holed.contains(p.x()[i], p.y()[i]))));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFitIsSimulatedInEitherLayout(boolean margins) {
    List<Layer> layers =
        List.of(
            Layer.raster("z", new double[] {0, 0, 0.5, 1}, 2, 1, false, null, new int[0]),
            Layer.table("w", new double[] {0, 1, 4}, new int[0]));
    Domain domain = new Domain(SQUARE, new Period(0, 4), layers, false, false, null);
    double[] places = {0.2, 0.7};
    Points events = new Points(places, places, places, new int[] {0, 1}, 2);
    Quadrature exact = new Discretiser(domain, Options.defaults(), workers).exact(events, margins);
    assertEquals(margins, exact.layout() instanceof RowLayout.Margins);
    // Two replicates of 100 events: a quarter on the left, and 60% in the first unit of time.
    double[] mass = new double[exact.rows()];
    for (int row = 0; row < mass.length; row++) {
      double space = exact.sites().x(row) < 0.5 ? 0.25 : 0.75;
      double time = exact.sites().t(row) < 1 ? 0.6 : 0.4;
      mass[row] = 200 * (!margins ? space * time : row < exact.spaceRows() ? space : time);
    }
    List<Points> draws =
        Simulator.fromFit(exact, mass, family("Poisson", Map.of()), Options.defaults(), workers)
            .draws(1, 1000);
    assertMean(100, 1.5, draws, Points::size);
    assertMean(15, 0.6, draws, p -> count(p, i -> p.x()[i] < 0.5 && p.t()[i] < 1));
    assertMean(10, 0.6, draws, p -> count(p, i -> p.x()[i] > 0.5 && p.t()[i] > 3));
  }

  @Test
  void aHostsRasterKeepsItsOrientationAndItsGapsAreReported() {
    double[] northFirstByColumn = {400, 0, Double.NaN, 0};
    MeanIntensity corner =
        MeanIntensity.raster(
            SQUARE, new double[] {0, 1, 0.5, -0.5}, 2, 2, true, northFirstByColumn);
    Simulator simulator = Simulator.poisson(corner, workers);
    Points p = simulator.draw(1, 0);
    assertTrue(p.size() > 50);
    assertEquals(p.size(), count(p, i -> p.x()[i] <= 0.5 && p.y()[i] >= 0.5));
    assertTrue(simulator.warnings().get(0).contains("missing on 25.0% of the window"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"VarGamma", "LGCP"})
  void aPatternDependsOnlyOnItsSeedAndNumber(String name) {
    Simulator serial = Simulator.of(SLOPED, family(name, Map.of()), workers);
    List<Points> parallel =
        Simulator.of(SLOPED, family(name, Map.of()), new Workers(4)).draws(5, 40);
    for (int i = 39; i >= 0; i--) {
      assertArrayEquals(serial.draw(5, i).x(), parallel.get(i).x());
    }
    assertNotEquals(Arrays.toString(serial.draw(6, 0).x()), Arrays.toString(parallel.get(0).x()));
  }

  @Test
  void badInputIsRefused() {
    assertRefused("not negative", () -> MeanIntensity.constant(SQUARE, -1));
    assertRefused(
        "3 values for 2 pixels", () -> MeanIntensity.raster(SQUARE, HALVES, new double[3]));
    assertRefused(
        "overlap", () -> MeanIntensity.raster(Windows.box(5, 5, 6, 6), HALVES, new double[2]));
    assertRefused("increasing", () -> SLOPED.during(new double[] {1, 1}, new double[] {1}));
    assertRefused("nsim", () -> Simulator.poisson(SLOPED, workers).draws(1, 0));
    assertRefused(
        "per unit", () -> Simulator.poisson(MeanIntensity.constant(SQUARE, 1e15), workers));
  }

  private static void assertRefused(String words, Executable attempt) {
    String message = assertThrows(SpcrossfitException.class, attempt).getMessage();
    assertTrue(message.contains(words), message);
  }
}
