package org.spcrossfit.internal.quadrature;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.quadrature.Domains.SQUARE;
import static org.spcrossfit.internal.quadrature.Domains.integral;
import static org.spcrossfit.internal.quadrature.Domains.on;
import static org.spcrossfit.internal.quadrature.Domains.raster;
import static org.spcrossfit.internal.quadrature.Domains.spatial;
import static org.spcrossfit.internal.quadrature.Domains.timed;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Shapes;
import org.spcrossfit.internal.geometry.Window;

class LogisticSchemeTest {
  private static final Window STAR = Shapes.star(1, 20, 0.5, 0.5, 0.5);
  private static final Points TIMED = Shapes.uniform(1, 100, 10);
  private static final Layer MAP = raster("map", 4, 3, null, 5);
  private static final Layer RAIN = Layer.table("rain", new double[] {0, 1, 4, 10}, null);

  private static double integrand(Quadrature scheme, int row) {
    return (1 + scheme.sites().index(0)[row]) * (1 + scheme.sites().index(1)[row]);
  }

  /** Checks that a process is unbiased, and returns its standard deviation. */
  private static double spread(String dummies, boolean margins) {
    Domain domain = new Domain(STAR, new Period(0, 10), List.of(MAP, RAIN), false, false, null);
    Quadrature full = on(domain).exact(TIMED, false);
    SummaryStatistics sums = new SummaryStatistics();
    SummaryStatistics counts = new SummaryStatistics();
    for (int seed = 0; seed < 100; seed++) {
      Discretiser discretiser = on(domain, Options.defaults().dummies(dummies).seed(seed));
      Quadrature exact = discretiser.exact(TIMED, margins);
      double[] mass = new double[exact.rows()];
      Arrays.setAll(mass, row -> exact.weight()[row] * integrand(exact, row));
      Quadrature scheme =
          dummies.equals("pilot")
              ? discretiser.logistic(TIMED, exact, mass)
              : discretiser.logistic(TIMED);
      sums.addValue(integral(scheme, row -> integrand(scheme, row)));
      counts.addValue(scheme.rows() - scheme.events().size());
    }
    double error = sums.getStandardDeviation() / 10;
    assertEquals(integral(full, row -> integrand(full, row)), sums.getMean(), 3.5 * error);
    assertEquals(1024, counts.getMean(), 40);
    return sums.getStandardDeviation();
  }

  @Test
  void everyProcessIsUnbiasedAndStrataAndPilotsLowerTheVariance() {
    double poisson = spread("poisson", false);
    assertTrue(spread("stratified", false) < poisson);
    assertTrue(spread("pilot", false) < poisson);
    assertTrue(spread("pilot", true) < poisson);
  }

  @Test
  void aStratumHoldsTwoAdjacentPoints() {
    Points events = Shapes.uniform(1, 10_082, 0);
    Quadrature scheme = on(spatial(SQUARE)).logistic(events);
    assertEquals(4 * 10_082, scheme.rows() - 10_082);
    for (int row = 0; row < 4 * 10_082; row++) {
      int stratum = 142 * (int) (142 * scheme.sites().y(row)) + (int) (142 * scheme.sites().x(row));
      assertEquals(row / 2, stratum);
      assertEquals(stratum, scheme.stratum()[row]);
    }
    assertEquals(-1, scheme.stratum()[scheme.eventRow()[0]]);
    assertEquals(0, scheme.weight()[scheme.eventRow()[0]]);
  }

  @Test
  void replicatesShareTheDummies() {
    Points events = new Points(TIMED.x(), TIMED.y(), null, new int[100], 5);
    Quadrature scheme = on(spatial(SQUARE), Options.defaults().dummyCount(200)).logistic(events);
    assertEquals(5, integral(scheme, row -> 1), 1e-12);
    assertEquals(40, scheme.dummyDensity()[scheme.eventRow()[0]], 1e-12);
  }

  @Test
  void theDummiesDependOnTheSeedButNotOnThreads() {
    Options options = Options.defaults().dummies("poisson").dummyCount(50_000);
    Domain domain = timed(10, false, MAP);
    Quadrature one = on(domain, options.threads(1)).logistic(TIMED);
    assertNull(one.stratum());
    assertArrayEquals(
        one.sites().index(0), on(domain, options.threads(3)).logistic(TIMED).sites().index(0));
    assertFalse(one.sites().x(0) == on(domain, options.seed(1)).logistic(TIMED).sites().x(0));
  }
}
