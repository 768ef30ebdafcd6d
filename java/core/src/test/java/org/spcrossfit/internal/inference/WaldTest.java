package org.spcrossfit.internal.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;
import org.spcrossfit.api.SpcrossfitException;

class WaldTest {
  private static final double NORMAL = Double.POSITIVE_INFINITY;
  private static final double[] COEF = {9, 2e-6, -1e3};
  private static final double[][] VCOV = {{1, 0, 0}, {0, 1e-12, 5e-4}, {0, 5e-4, 1e6}};

  /** With two degrees of freedom both tails have closed forms. */
  @Test
  void twoCorrelatedCoefficientsOnFarApartScales() {
    double statistic = (4 + 1 + 2) / 0.75;
    Wald exact = Wald.test(COEF, VCOV, new double[] {5, NORMAL, NORMAL}, new int[] {1, 2});
    assertEquals(statistic, exact.statistic(), 1e-10);
    assertEquals(Math.exp(-statistic / 2), exact.p(), 1e-12);
    Wald noisy = Wald.test(COEF, VCOV, new double[] {5, 10, 30}, new int[] {1, 2});
    assertEquals(15, noisy.df2(), 1e-12);
    assertEquals(Math.pow(1 + statistic / 15, -7.5), noisy.p(), 1e-12);
  }

  @Test
  void quantilesMatchClosedForms() {
    assertEquals(1.959963984540054, Wald.quantile(0.95, NORMAL), 1e-12);
    assertEquals(Math.tan(0.45 * Math.PI), Wald.quantile(0.9, 1), 1e-10);
    assertEquals(0.95 * Math.sqrt(2 / (1 - 0.95 * 0.95)), Wald.quantile(0.95, 2), 1e-10);
    assertThrows(SpcrossfitException.class, () -> Wald.quantile(95, 10));
  }
}
