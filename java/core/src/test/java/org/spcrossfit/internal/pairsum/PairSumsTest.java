package org.spcrossfit.internal.pairsum;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.spcrossfit.internal.pcf.Scenes.DEFAULTS;
import static org.spcrossfit.internal.pcf.Scenes.ONE;
import static org.spcrossfit.internal.pcf.Scenes.ONE_TIMED;
import static org.spcrossfit.internal.pcf.Scenes.SQUARE;
import static org.spcrossfit.internal.pcf.Scenes.WORKERS;
import static org.spcrossfit.internal.pcf.Scenes.column;
import static org.spcrossfit.internal.pcf.Scenes.thomas;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.MapSmoothing;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.KnownTable;
import org.spcrossfit.internal.pcf.Scenes;
import org.spcrossfit.internal.pcf.Scenes.Field;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;

/** FFT sums against dense ones, in which a Thomas g is averaged over cells in closed form. */
class PairSumsTest {
  private static final double KAPPA = 30;
  private static final Field SHAPE = (x, y, t) -> 1 + x + y * y;
  private static final Field WAVE = (x, y, t) -> Math.sin(9 * x) + y - 0.6;

  private static double secondDifference(DoubleUnaryOperator f, double at, double step) {
    return (f.applyAsDouble(at + step) - 2 * f.applyAsDouble(at) + f.applyAsDouble(at - step))
        / (step * step);
  }

  /** The mean of the N(0, 2 scale²) density over two intervals. */
  private static double normalMean(double gap, double size, double scale) {
    return secondDifference(
        d ->
            d / 2 * Erf.erf(d / (2 * scale))
                + scale / Math.sqrt(Math.PI) * Math.exp(-d * d / (4 * scale * scale)),
        gap,
        size);
  }

  private static double dense(
      Quadrature cells, double[] mass, double[] a, double[] b, double scale, double duration) {
    Sites at = cells.sites();
    Grid grid = cells.grid();
    double[] inX = new double[grid.nx()];
    double[] inY = new double[grid.ny()];
    double[] inT = new double[64];
    Arrays.setAll(inX, i -> normalMean(i * grid.dx(), grid.dx(), scale));
    Arrays.setAll(inY, j -> normalMean(j * grid.dy(), grid.dy(), scale));
    DoubleUnaryOperator twice =
        t -> duration * (Math.abs(t) + duration * Math.exp(-Math.abs(t) / duration));
    Arrays.setAll(inT, k -> Double.isInfinite(duration) ? 1 : secondDifference(twice, k, 1));
    int[][] place = new int[mass.length][];
    Arrays.setAll(
        place,
        i -> new int[] {cells.pixel(i) % grid.nx(), cells.pixel(i) / grid.nx(), (int) at.t(i)});
    double sum = 0;
    for (int i = 0; i < mass.length; i++) {
      for (int j = 0; j < mass.length; j++) {
        sum +=
            mass[i]
                * a[i]
                * mass[j]
                * b[j]
                * inX[Math.abs(place[i][0] - place[j][0])]
                * inY[Math.abs(place[i][1] - place[j][1])]
                * inT[Math.abs(place[i][2] - place[j][2])];
      }
    }
    return sum / KAPPA;
  }

  private static double[][] fast(Quadrature rows, double[] mass, ClusterFit fit, double[]... h) {
    return new PairSums(rows, mass, fit, WORKERS).of(h, false).matrix();
  }

  private static void assertClose(double expected, double actual, double share) {
    assertEquals(expected, actual, share * Math.abs(expected));
  }

  /** From clusters far inside a pixel to ones so wide that pixels are merged. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-5, 0.004, 0.02, 0.06, 0.4})
  void pixelSumsMatch(double scale) {
    Quadrature cells = Scenes.space(SQUARE, 45, 28, DEFAULTS).exact(ONE, false);
    double[] mass = Scenes.mass(cells, SHAPE, 500);
    double[] smooth = column(cells, WAVE);
    double[] rough = new Random(1).doubles(mass.length, -1, 1.2).toArray();
    double[][] sums = fast(cells, mass, thomas(KAPPA, scale), smooth, rough);
    double never = Double.POSITIVE_INFINITY;
    assertClose(dense(cells, mass, smooth, smooth, scale, never), sums[0][0], 0.005);
    assertClose(dense(cells, mass, rough, rough, scale, never), sums[1][1], 0.005);
    double unit = Math.sqrt(sums[0][0] * sums[1][1]);
    assertEquals(dense(cells, mass, smooth, rough, scale, never), sums[0][1], 0.005 * unit);
  }

  @ParameterizedTest
  @ValueSource(strings = {"stratified", "poisson", "quadrature"})
  void pointRowsAverageToThePixelSum(String scheme) {
    Quadrature cells = Scenes.space(SQUARE, 40, 40, DEFAULTS).exact(ONE, false);
    for (double scale : new double[] {1e-4, 0.03}) {
      double[] h = column(cells, WAVE);
      double exact = dense(cells, Scenes.mass(cells, SHAPE, 500), h, h, scale, 1 / 0.0);
      int runs = scheme.equals("quadrature") ? 1 : 60;
      double mean = 0;
      for (int run = 0; run < runs; run++) {
        Options options = DEFAULTS.seed(run).dummyCount(1500);
        Quadrature points =
            scheme.equals("quadrature")
                ? Scenes.space(SQUARE, 40, 40, options).quadrature(ONE)
                : Scenes.space(SQUARE, 40, 40, options.dummies(scheme)).logistic(ONE);
        double[] mass = Scenes.mass(points, SHAPE, 500);
        mean += fast(points, mass, thomas(KAPPA, scale), column(points, WAVE))[0][0] / runs;
      }
      assertClose(exact, mean, 0.03);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 2, 30, Double.POSITIVE_INFINITY})
  void everySpaceTimeLayoutMatches(double duration) {
    Field shape = (x, y, t) -> (1 + x) * (2 + Math.sin((int) t));
    Field inTime = (x, y, t) -> Math.cos((int) t / 2.0);
    Field both = (x, y, t) -> WAVE.at(x, y, t) + inTime.at(x, y, t);
    ClusterFit fit = thomas(KAPPA, 0.05, duration);
    var scene = Scenes.spaceTime(14, Scenes.days(12), DEFAULTS.dummyCount(40_000));
    Quadrature table = scene.exact(ONE_TIMED, false);
    double[] mass = Scenes.mass(table, shape, 500);
    double[] h = column(table, both);
    double exact = dense(table, mass, h, h, 0.05, duration);
    assertClose(exact, fast(table, mass, fit, h)[0][0], 0.01);
    ClusterFit known = ClusterFit.known(KnownTable.of(fit::g, 1.5, 12));
    assertClose(exact, fast(table, mass, known, h)[0][0], 0.01);

    Quadrature margins = scene.exact(ONE_TIMED, true);
    double[] split = column(margins, inTime);
    System.arraycopy(column(margins, WAVE), 0, split, 0, margins.spaceRows());
    assertClose(exact, fast(margins, Scenes.mass(margins, shape, 500), fit, split)[0][0], 0.002);

    Quadrature points = scene.logistic(ONE_TIMED);
    Field pixelled =
        (x, y, t) -> both.at(((int) (14 * x) + 0.5) / 14, ((int) (14 * y) + 0.5) / 14, t);
    double[] onPoints = column(points, pixelled);
    assertClose(exact, fast(points, Scenes.mass(points, shape, 500), fit, onPoints)[0][0], 0.03);
  }

  @Test
  void unequalSlicesGiveTheSumOfTheirDays() {
    Field step = (x, y, t) -> t < 3 ? 1 : t < 4 ? -2 : 0.5;
    double[] sums = new double[2];
    double[][] breaks = {Scenes.days(12), {0, 3, 4, 12}};
    for (int k = 0; k < 2; k++) {
      Quadrature table = Scenes.spaceTime(6, breaks[k], DEFAULTS).exact(ONE_TIMED, false);
      double[] mass = Scenes.mass(table, SHAPE, 500);
      sums[k] = fast(table, mass, thomas(KAPPA, 0.05, 1), column(table, step))[0][0];
    }
    assertClose(sums[0], sums[1], 0.02);
  }

  @Test
  void theOperatorIsTheTaperedMatrixBetweenCentres() {
    Quadrature cells = Scenes.space(SQUARE, 21, 30, DEFAULTS).exact(ONE, false);
    ClusterFit fit = thomas(KAPPA, 0.08);
    double[] in = new Random(2).doubles(cells.rows()).toArray();
    double[] out = new double[in.length];
    PairOperator.of(cells, fit, 0.01, null, WORKERS).apply(in, out);
    Sites at = cells.sites();
    for (int i = 0; i < in.length; i += 37) {
      double sum = 0;
      for (int j = 0; j < in.length; j++) {
        double excess = fit.g(Math.hypot(at.x(i) - at.x(j), at.y(i) - at.y(j)), 0) - 1;
        sum += excess >= 0.01 * (fit.g(0, 0) - 1) ? excess * in[j] : 0;
      }
      assertClose(sum, out[i], 1e-10);
    }
  }

  @Test
  void smoothingSpreadsAPixelIntoAGaussian() {
    Grid grid = new Grid(0, 0, 1, 2, 61, 41);
    double[] spike = new double[grid.size()];
    spike[20 * 61 + 30] = 1;
    double[] smooth = MapSmoothing.gaussian(grid, spike, 5);
    assertEquals(1, Arrays.stream(smooth).sum(), 1e-6);
    assertClose(2 * Math.exp(-0.5) / (50 * Math.PI), smooth[22 * 61 + 33], 0.01);
  }
}
