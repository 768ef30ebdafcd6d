package org.spcrossfit.internal.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.pipeline.Scene.POISSON;
import static org.spcrossfit.internal.pipeline.Scene.coef;
import static org.spcrossfit.internal.pipeline.Scene.se;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;

class SpaceTimeTest {
  private static Scene scene(boolean separable) {
    Scene scene = Scene.standard().draw(1, true, 300);
    scene.separable = separable;
    return scene;
  }

  /** The full table of cells by slices is the slow, plain version of the margins. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "y + rain + offset(w)",
        "offset(w)",
        "y + rain + s(z)",
        "y + rain + s(z) + cyclic(season)"
      })
  void marginsEqualTheFullTable(String formula) {
    Options options =
        Options.defaults().folds(1).pcf((r, lag) -> 1 + 0.5 * Math.exp(-r / 0.1 - lag / 3));
    FitResult margins = scene(true).fit(formula, options);
    FitResult table = scene(false).fit(formula, options);
    assertTrue(margins.summary().header().toString().contains("12 time slices"));
    for (int j = 0; j < coef(table).length; j++) {
      assertEquals(coef(table)[j], coef(margins)[j], 1e-3 * se(table)[j]);
      assertEquals(se(table)[j], se(margins)[j], 0.01 * se(table)[j]);
    }
    assertEquals(table.logLikelihood(), margins.logLikelihood(), 0.1);
    FitQuestions fast = scene(true).inspect(formula, options);
    FitQuestions slow = scene(false).inspect(formula, options);
    assertArrayEquals(slow.map(7.5).intensity(), fast.map(7.5).intensity(), 2);
    assertArrayEquals(slow.map(Double.NaN).intensity(), fast.map(Double.NaN).intensity(), 20);
    var slowCurves = slow.curves(0.9).curves();
    var fastCurves = fast.curves(0.9).curves();
    for (int t = 0; t < slowCurves.size(); t++) {
      assertArrayEquals(slowCurves.get(t).upper(), fastCurves.get(t).upper(), 0.01);
    }
  }

  @Test
  void crossFittingInMarginsFindsBothEffects() {
    FitResult fit = scene(true).fit("y + rain + s(z) + cyclic(season)", POISSON);
    assertEquals(0.4, coef(fit)[0], 3 * se(fit)[0]);
    assertEquals(0.5, coef(fit)[1], 3 * se(fit)[1]);
  }

  @Test
  void aTrendIsNoFunctionOfTheSeason() {
    Scene scene = scene(false).with("t", (x, y, t) -> t);
    FitResult fit = scene.fit("t + y + rain + s(z) + cyclic(t)", POISSON);
    assertEquals(0, coef(fit)[0], 3 * se(fit)[0]);
  }

  @Test
  void replicatesShareOneIntensity() {
    Scene scene = scene(true);
    FitResult single = scene.fit("y + rain", POISSON);
    Points all = scene.events;
    int[] replicate = IntStream.range(0, all.size()).map(i -> i % 4).toArray();
    scene.events = new Points(all.x(), all.y(), all.t(), replicate, 4);
    FitResult pooled = scene.fit("y + rain", POISSON);
    double[] expected = coef(single).clone();
    expected[0] -= Math.log(4);
    assertArrayEquals(expected, coef(pooled), 1e-8);
    assertArrayEquals(se(single), se(pooled), 1e-8);
    double[] residual = scene.inspect("y + rain", POISSON).diagnose(Double.NaN).map().residual();
    assertEquals(0, Arrays.stream(residual).sum(), 1e-4);
  }
}
