package org.spcrossfit.internal.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.spcrossfit.internal.pipeline.Scene.POISSON;
import static org.spcrossfit.internal.pipeline.Scene.coef;
import static org.spcrossfit.internal.pipeline.Scene.se;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;

/** The values in small/expected.json, which names the source of each. */
class ReferenceTest {
  private static final Options THOMAS =
      Options.defaults()
          .pcf((r, lag) -> 1 + Math.exp(-r * r / (4 * 0.0025)) / (4 * Math.PI * 50 * 0.0025));
  private static final Learner KERNEL = Learner.kernel("biweight", 2, 0.8);
  private static final Scene SCENE = new Scene();
  private static JsonObject expected;
  private static int[] labels;

  @BeforeAll
  static void load() throws IOException {
    expected = JsonParser.parseString(text("expected.json")).getAsJsonObject();
    double[][] values = new double[2][Scene.SIDE * Scene.SIDE];
    for (double[] row : table("grid.csv")) {
      values[0][pixel(row[0], row[1])] = row[2];
      values[1][pixel(row[0], row[1])] = row[3];
    }
    SCENE
        .with("y", (x, y, t) -> values[0][pixel(x, y)])
        .with("z", (x, y, t) -> values[1][pixel(x, y)]);
    List<double[]> points = table("points.csv");
    SCENE.events =
        Points.of(
            points.stream().mapToDouble(p -> p[0]).toArray(),
            points.stream().mapToDouble(p -> p[1]).toArray());
    labels = points.stream().mapToInt(p -> (int) p[2]).toArray();
  }

  private static int pixel(double x, double y) {
    return (int) (x * Scene.SIDE) + Scene.SIDE * (int) (y * Scene.SIDE);
  }

  private static String text(String name) throws IOException {
    try (InputStream in = ReferenceTest.class.getResourceAsStream("/small/" + name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static List<double[]> table(String name) throws IOException {
    return text(name)
        .lines()
        .skip(1)
        .map(line -> Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
        .toList();
  }

  private static double[] want(String section, String key) {
    JsonElement value = expected.getAsJsonObject(section).get(key);
    return value.isJsonArray()
        ? value.getAsJsonArray().asList().stream().mapToDouble(JsonElement::getAsDouble).toArray()
        : new double[] {value.getAsDouble()};
  }

  private static void assertWithinOnePercent(double[] want, double[] got) {
    assertEquals(want.length, got.length);
    for (int j = 0; j < want.length; j++) {
      assertEquals(want[j], got[j], 0.01 * Math.abs(want[j]));
    }
  }

  @Test
  void parametric() {
    FitResult fit = SCENE.fit("y + z", POISSON);
    assertArrayEquals(want("parametric", "coef"), coef(fit), 1e-6);
    assertArrayEquals(want("parametric", "se_poisson"), se(fit), 1e-6);
    assertWithinOnePercent(want("parametric", "se_thomas"), se(SCENE.fit("y + z", THOMAS)));
  }

  @Test
  void splineAgreesWithMgcv() {
    FitResult fit = SCENE.fit("y + s(z)", POISSON.folds(1));
    assertArrayEquals(want("mgcv", "coef"), coef(fit), 1e-3);
    assertWithinOnePercent(want("mgcv", "se"), se(fit));
  }

  @Test
  void kernelWithoutSplitting() {
    FitResult fit = SCENE.fit("y + s(z)", POISSON.folds(1).learner(KERNEL));
    assertArrayEquals(want("kernel", "no_split"), coef(fit), 1e-3);
    assertArrayEquals(want("gplm", "coef"), coef(fit), 0.003);
    assertWithinOnePercent(want("kernel", "no_split_se_poisson"), se(fit));
    assertWithinOnePercent(
        want("kernel", "no_split_se_thomas"),
        se(SCENE.fit("y + s(z)", THOMAS.folds(1).learner(KERNEL))));
  }

  @Test
  void kernelByFold() {
    FitResult fit = SCENE.fit("y + s(z)", POISSON.foldLabels(labels).learner(KERNEL));
    assertArrayEquals(want("kernel", "by_fold"), FitResult.flatten(fit.foldCoef()), 1e-3);
    assertArrayEquals(want("kernel", "cross_fitted"), coef(fit), 1e-3);
  }

  @Test
  void quasiLikelihood() {
    FitResult fit = SCENE.fit("y + z", THOMAS.method("ql"));
    assertWithinOnePercent(want("quasi_likelihood", "coef"), coef(fit));
    assertWithinOnePercent(want("quasi_likelihood", "se"), se(fit));
  }
}
