package org.spcrossfit.internal.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.spcrossfit.internal.pcf.Scenes.DEFAULTS;
import static org.spcrossfit.internal.pcf.Scenes.ONE;
import static org.spcrossfit.internal.pcf.Scenes.POISSON;
import static org.spcrossfit.internal.pcf.Scenes.SQUARE;
import static org.spcrossfit.internal.pcf.Scenes.WORKERS;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.Scenes;
import org.spcrossfit.internal.pcf.Scenes.Field;
import org.spcrossfit.internal.quadrature.Quadrature;

class SandwichTest {
  private static final Field WAVE = (x, y, t) -> 0.5 + Math.sin(9 * x) * y;

  private static double variance(Quadrature rows, double total, ClusterFit fit, double[] h) {
    double[] mass = Scenes.mass(rows, (x, y, t) -> 1, total);
    return new Sandwich(rows, mass, fit, null, DEFAULTS, WORKERS).variance(h);
  }

  @ParameterizedTest
  @ValueSource(strings = {"poisson", "stratified"})
  void theDummiesPartIsTheVarianceOfTheirSum(String dummies) {
    int runs = 800;
    double[] sums = new double[runs];
    double claimed = 0;
    for (int run = 0; run < runs; run++) {
      Options options = DEFAULTS.dummies(dummies).dummyCount(128).seed(run);
      Quadrature rows = Scenes.space(SQUARE, 8, 8, options).logistic(ONE);
      double[] mass = Arrays.stream(rows.weight()).map(w -> 100 * w).toArray();
      double[] h = Scenes.column(rows, WAVE);
      sums[run] = IntStream.range(0, h.length).mapToDouble(row -> mass[row] * h[row]).sum();
      var result =
          new Sandwich(rows, mass, POISSON, null, options, WORKERS).covariance(new double[][] {h});
      claimed += result.dummyShare()[0] * result.matrix()[0][0] / runs;
    }
    assertEquals(1, claimed / StatUtils.variance(sums), 3 * Math.sqrt(2.0 / runs));
  }

  @Test
  void marginsGiveThePoissonVarianceOfTheFullTable() {
    var scene = Scenes.spaceTime(5, Scenes.days(7), DEFAULTS);
    Quadrature table = scene.exact(Scenes.ONE_TIMED, false);
    Quadrature margins = scene.exact(Scenes.ONE_TIMED, true);
    double[] split = Scenes.column(margins, (x, y, t) -> t);
    System.arraycopy(Scenes.column(margins, WAVE), 0, split, 0, margins.spaceRows());
    double full =
        variance(table, 90, POISSON, Scenes.column(table, (x, y, t) -> WAVE.at(x, y, t) + t));
    assertEquals(full, variance(margins, 90, POISSON, split), 1e-10 * full);
  }

  @Test
  void replicatesAddTheirVariances() {
    var scene = Scenes.space(SQUARE, 20, 20, DEFAULTS);
    Quadrature one = scene.exact(ONE, false);
    Quadrature five = scene.exact(new Points(ONE.x(), ONE.y(), null, new int[1], 5), false);
    double[] h = Scenes.column(one, WAVE);
    double single = variance(one, 100, Scenes.thomas(20, 0.05), h);
    assertEquals(5 * single, variance(five, 500, Scenes.thomas(20, 0.05), h), 1e-10 * single);
  }

  @Test
  void aKnownRegularityLowersTheVarianceButCannotMakeItNegative() {
    var pattern = Scenes.Fitted.flat(Scenes.space(SQUARE, 20, 20, DEFAULTS).exact(ONE, false));
    Quadrature rows = pattern.quadrature();
    ClusterFit hardCore = pattern.estimate(DEFAULTS.pcf((r, lag) -> r < 0.02 ? 0 : 1));
    double[] ones = Scenes.column(rows, (x, y, t) -> 1);
    double closePairs = Math.PI * 0.02 * 0.02 - 8 * Math.pow(0.02, 3) / 3;
    assertEquals(200 - 200 * 200 * closePairs, variance(rows, 200, hardCore, ones), 1.5);
    assertThrows(SpcrossfitException.class, () -> variance(rows, 2000, hardCore, ones));
    var result =
        new Sandwich(rows, pattern.mass(), hardCore, null, DEFAULTS, WORKERS)
            .covariance(new double[][] {ones});
    assertEquals(Double.POSITIVE_INFINITY, result.df()[0]);
    assertNull(result.dummyShare());
  }
}
