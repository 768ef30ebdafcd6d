package org.spcrossfit.internal.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static org.spcrossfit.internal.pipeline.Scene.POISSON;

import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Points;

class RefusalsTest {
  private static Scene scene() {
    Scene scene = Scene.standard();
    Scene.Field z = scene.field("z");
    return scene
        .with("flat", (x, y, t) -> 3)
        .with("twice", (x, y, t) -> 2 * z.at(x, y, t) + 1)
        .with("bent", (x, y, t) -> Math.exp(z.at(x, y, t)))
        .with("step", (x, y, t) -> z.at(x, y, t) > 0.2 ? 1 : 0)
        .with("sum", (x, y, t) -> z.at(x, y, t) + scene.value("w", x, y, t))
        .with("barren", (x, y, t) -> x < 0.1 ? 1 : 0)
        .with("pole", (x, y, t) -> x < 0.1 ? Double.NEGATIVE_INFINITY : 0)
        .with("wrongPole", (x, y, t) -> x > 0.9 ? Double.NEGATIVE_INFINITY : 0)
        .with("holed", (x, y, t) -> x > 0.9 ? Double.NaN : y)
        .draw(1, false, (x, y, t) -> x < 0.1 ? 0 : 600 * Math.exp(-2 * scene.value("w", x, y, t)));
  }

  static Stream<Arguments> cases() {
    Options ql = Options.defaults().pcf((r, lag) -> 1 + 5 * Math.exp(-r / 0.05)).method("ql");
    return Stream.of(
        arguments("flat + s(z)", POISSON, "flat is constant"),
        arguments("y + s(flat)", POISSON, "flat is constant"),
        arguments("z + twice", POISSON, "twice is collinear"),
        arguments("bent + s(z)", POISSON, "bent is a function of the nuisance"),
        arguments("step + s(z)", POISSON, "step is a function of the nuisance"),
        arguments("sum + s(z) + s(w)", POISSON, "sum is a function of the nuisance"),
        arguments("barren + y", POISSON, "barren is infinite"),
        arguments("barren + s(z)", POISSON, "barren is infinite"),
        arguments("pole + y", POISSON, "pole is infinite at 160 places"),
        arguments("y + offset(wrongPole)", POISSON, "where the baseline is 0"),
        arguments("s(z)", POISSON, "no target"),
        arguments("w + s(z)", POISSON.maxIterations(1), "did not converge"),
        arguments("w + s(z)", POISSON.foldLabels(new int[3]), "3 labels"),
        arguments("y + s(z)", POISSON.learner(Learner.kernel("gaussian", 2, 1e-9)), "too small"),
        arguments(
            "y + s(z)",
            POISSON.learner(Learner.of((k, f, r, w) -> at -> new double[1])),
            "1 predictions"),
        arguments("y + s(z)", POISSON.intensity("exp(eta) * a * y").start("a", 1), "not positive"),
        arguments("y + s(z)", POISSON.intensity("exp(eta + b * y)"), "Unknown name \"b\""),
        arguments("y + s(z)", POISSON.intensity("exp(a * y)").start("a", 1), "does not use eta"),
        arguments(
            "y + s(z)",
            POISSON.intensity("a * exp(eta)").start("a", 1),
            "function of the nuisance"),
        arguments("y + w + test(z)", POISSON, "needs 2"),
        arguments("y", POISSON.approx("logistic").dummies("baseline"), "needs a baseline"),
        arguments("y", ql.approx("logistic"), "random dummy points"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theMessageNamesTheCause(String formula, Options options, String cause) {
    String message =
        assertThrows(SpcrossfitException.class, () -> scene().fit(formula, options)).getMessage();
    assertTrue(message.contains(cause), message);
  }

  @Test
  void aMissingValueDropsItsEventsWithACount() {
    Scene scene = scene();
    long lost = Arrays.stream(scene.events.x()).filter(x -> x > 0.9).count();
    FitResult fit = scene.fit("holed + s(z)", POISSON);
    assertEquals(scene.events.size() - lost, fit.events());
    assertEquals(0.9, fit.measure(), 1e-12);
    assertTrue(fit.summary().footer().toString().contains("their " + lost + " events"));
  }

  @Test
  void aBaselineOfZeroTakesItsAreaOut() {
    Scene scene = scene();
    FitResult fit = scene.fit("offset(pole)", POISSON);
    assertArrayEquals(new double[] {Math.log(scene.events.size() / 0.9)}, Scene.coef(fit), 1e-10);
    assertEquals(0, scene.inspect("offset(pole)", POISSON).map(Double.NaN).intensity()[0]);
  }

  @Test
  void fiveEventsGiveARoughFitOrAReason() {
    Scene scene = scene();
    scene.events =
        Points.of(
            new double[] {0.11, 0.32, 0.53, 0.74, 0.95},
            new double[] {0.61, 0.22, 0.83, 0.44, 0.15});
    assertTrue(
        scene
            .fit("y", Options.defaults())
            .summary()
            .warnings()
            .toString()
            .contains("only 5 events"));
    assertTrue(scene.fit("y + s(z)", Options.defaults().folds(1)).coefficients().se(0) > 0.3);
    Exception refusal =
        assertThrows(SpcrossfitException.class, () -> scene.fit("y + s(z)", POISSON));
    assertTrue(refusal.getMessage().contains("too few for 5 folds"));
  }
}
