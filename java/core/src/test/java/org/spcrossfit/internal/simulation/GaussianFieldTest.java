package org.spcrossfit.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.simulation.Averages.assertMean;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.support.Workers;

class GaussianFieldTest {
  private static final Grid GRID = new Grid(5e6, -3, 1, 1.5, 9, 6);
  private final Workers workers = new Workers(1);

  @Test
  void exponentialCovariance() {
    assertCovariance("exponential", 3, Double.NaN, r -> Math.exp(-r / 3));
  }

  @Test
  void maternCovariance() {
    double root = Math.sqrt(3) / 2;
    assertCovariance("matern", 2, 1.5, r -> (1 + root * r) * Math.exp(-root * r));
  }

  /** The smallest torus has large negative eigenvalues here. */
  @Test
  void aLongGaussianCovarianceEnlargesTheTorus() {
    assertCovariance("gaussian", 8, Double.NaN, r -> Math.exp(-r * r / 64));
  }

  @Test
  void anImpossibleCovarianceIsRefused() {
    SpcrossfitException refusal =
        assertThrows(
            SpcrossfitException.class, () -> GaussianField.of(GRID, r -> r < 3 ? 1 : 0, workers));
    assertTrue(refusal.getMessage().contains("could be wrong by"));
  }

  @Test
  void anInexactEmbeddingIsReported() {
    GaussianField field = GaussianField.of(GRID, "exponential", 1, 2000, Double.NaN, workers);
    assertTrue(field.warnings().get(0).contains("may be wrong by"));
  }

  @Test
  void degenerateFieldsWork() {
    assertArrayEquals(
        new double[GRID.size()],
        GaussianField.of(GRID, "exponential", 0, 1, Double.NaN, workers).draw(1, 0),
        Double.MIN_VALUE);
    Grid pixel = new Grid(0, 0, 1, 1, 1, 1);
    GaussianField single = GaussianField.of(pixel, "exponential", 1e4, 1, Double.NaN, workers);
    assertMean(1e4, 1e3, workers.map(5000, i -> single.draw(1, i)), f -> f[0] * f[0]);
  }

  private void assertCovariance(String name, double scale, double nu, DoubleUnaryOperator truth) {
    GaussianField field = GaussianField.of(GRID, name, 2, scale, nu, workers);
    assertEquals(List.of(), field.warnings());
    List<double[]> draws = workers.map(4000, i -> field.draw(1, i));
    assertMean(0, 0.1, draws, f -> f[7]);
    assertMean(2, 0.2, draws, f -> f[0] * f[0]);
    for (int[] pair : new int[][] {{0, 1}, {0, 9}, {1, 9}, {22, 42}, {0, 8}, {0, 53}, {8, 45}}) {
      double r =
          Math.hypot(
              GRID.centreX(pair[0] % 9) - GRID.centreX(pair[1] % 9),
              GRID.centreY(pair[0] / 9) - GRID.centreY(pair[1] / 9));
      double variogram = 4 * (1 - truth.applyAsDouble(r));
      assertMean(variogram, variogram / 10, draws, f -> Math.pow(f[pair[0]] - f[pair[1]], 2));
    }
  }
}
