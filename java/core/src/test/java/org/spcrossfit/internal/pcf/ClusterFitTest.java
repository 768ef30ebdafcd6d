package org.spcrossfit.internal.pcf;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.spcrossfit.api.PairCorrelation;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.pairsum.PairOperator;

class ClusterFitTest {
  private static final double KAPPA = 20;
  private static final double SCALE = 0.05;

  private static ClusterFit family(String name, double nu) {
    return ClusterFit.of(name, Map.of("kappa", KAPPA, "scale", SCALE, "nu", nu), null);
  }

  /** K - πr² is the probability that two offspring are within r, over κ. */
  private static void assertDistance(ClusterFit fit, DoubleUnaryOperator probability) {
    for (double x : new double[] {0.01, 0.7, 1.9, 6, 40}) {
      double r = x * SCALE;
      assertEquals(probability.applyAsDouble(x), KAPPA * (fit.k(r) - Math.PI * r * r), 1e-5);
    }
    assertEquals(1 / KAPPA, PairOperator.excessIntegral(fit, 0), 1e-6);
  }

  @Test
  void kMatchesTheClosedForms() {
    assertDistance(family("Thomas", 0), x -> 1 - Math.exp(-x * x / 4));
    assertDistance(family("Cauchy", 0), x -> 1 - 1 / Math.sqrt(1 + x * x / 4));
    assertDistance(family("VarGamma", -0.25), x -> 1 - (1 + x) * Math.exp(-x));
    assertDistance(family("VarGamma", 0.25), x -> 1 - (1 + x + x * x / 3) * Math.exp(-x));
    assertDistance(
        family("MatClust", 0),
        x -> {
          double z = Math.min(1, x / 2);
          double root = Math.sqrt(1 - z * z);
          double rest = 4 * z * root * root * root - 6 * z * root;
          return 2 + ((8 * z * z - 4) * Math.acos(z) - 2 * Math.asin(z) + rest) / Math.PI;
        });
  }

  @Test
  void logGaussianCovariancesFollowSpatstat() {
    Map<String, Double> parameters = Map.of("var", 1.5, "scale", 2.0, "nu", 1.0);
    assertEquals(1.5 * Math.exp(-0.5), logG(parameters, "exponential"), 1e-12);
    assertEquals(1.5 * Math.exp(-0.25), logG(parameters, "gaussian"), 1e-12);
    // R: x <- sqrt(2) / 2; x * besselK(x, 1)
    assertEquals(1.5 * 0.7319144765, logG(parameters, "matern"), 1e-7);
  }

  private static double logG(Map<String, Double> parameters, String covariance) {
    return Math.log(ClusterFit.of("LGCP", parameters, covariance).g(1, 0));
  }

  @Test
  void theTaperCutsWhereTheExcessFallsToItsShare() {
    assertEquals(0.99 / KAPPA, PairOperator.excessIntegral(family("Thomas", 0), 0.01), 1e-7);
  }

  @Test
  void aKnownFunctionSurvivesSavingThoughItIsNoProduct() {
    PairCorrelation pcf = (r, lag) -> Math.exp(2 * Math.exp(-Math.hypot(r / 0.1, lag / 5)));
    ClusterFit restored =
        ClusterFit.fromBundle(ClusterFit.known(KnownTable.of(pcf, 1.5, 100)).toBundle());
    assertEquals("known", restored.family());
    for (double[] at : new double[][] {{0.03, 1}, {0.1, 0.5}, {0.05, 8}, {0.4, 30}}) {
      assertEquals(pcf.at(at[0], at[1]), restored.g(at[0], at[1]), 0.01 * pcf.at(at[0], at[1]));
    }
    assertFalse(ClusterFit.known(KnownTable.of((r, lag) -> 1, 1, 0)).clustered());
  }

  @Test
  void badParametersAreNamed() {
    assertRefused("kappa", () -> ClusterFit.of("Thomas", Map.of("scale", 1.0), null));
    assertRefused("scale", () -> Scenes.thomas(1, -1));
    assertRefused("nu", () -> family("VarGamma", -0.5));
    assertRefused("Tomas", () -> family("Tomas", 0));
    assertRefused("pcf", () -> KnownTable.of((r, lag) -> 1 - r, 2, 0));
  }

  private static void assertRefused(String word, Executable call) {
    String message = assertThrows(SpcrossfitException.class, call).getMessage();
    assertTrue(message.contains(word), message);
  }
}
