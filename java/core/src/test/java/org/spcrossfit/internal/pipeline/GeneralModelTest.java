package org.spcrossfit.internal.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.pipeline.Scene.POISSON;
import static org.spcrossfit.internal.pipeline.Scene.coef;
import static org.spcrossfit.internal.pipeline.Scene.se;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.IntensityFunction;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;

class GeneralModelTest {
  private static final Scene SCENE = Scene.standard().draw(1, false, 3000);

  @Test
  void theLogLinearModelAsAnExpressionIsTheSameFit() {
    for (Learner learner : List.of(Learner.spline(), Learner.kernel())) {
      Options options = POISSON.learner(learner).folds(1);
      FitResult plain = SCENE.fit("y + w + s(z)", options);
      FitResult general =
          SCENE.fit("y + w + s(z)", options.intensity("exp(eta + a * y)").start("a", 0));
      assertEquals(List.of("a", "w"), general.coefficients().names());
      assertArrayEquals(coef(plain), coef(general), 0.01 * se(plain)[0]);
      assertArrayEquals(se(plain), se(general), 0.001 * se(plain)[0]);
    }
  }

  @Test
  void aReparametrisedModelFollowsTheDeltaMethod() {
    FitResult plain = SCENE.fit("y", POISSON);
    IntensityFunction power =
        new IntensityFunction() {
          @Override
          public List<String> variables() {
            return List.of("y");
          }

          @Override
          public double evaluate(double[] theta, double[] y, double eta, double[] gradient) {
            gradient[1] = Math.exp(eta) * Math.pow(theta[0], y[0]);
            gradient[0] = gradient[1] * y[0] / theta[0];
            return gradient[1];
          }
        };
    FitResult fit = SCENE.fit("var(y)", POISSON.intensityFunction(power).start("ratio", 1));
    double ratio = Math.exp(coef(plain)[1]);
    assertArrayEquals(new double[] {ratio, coef(plain)[0]}, coef(fit), 1e-6);
    assertArrayEquals(new double[] {ratio * se(plain)[1], se(plain)[0]}, se(fit), 1e-6);
  }

  @Test
  void excessRiskIsRecoveredWhetherEtaIsARateOrItsLogarithm() {
    Scene scene =
        Scene.standard().with("dose", (x, y, t) -> 1 + Math.sin(23 * x) * Math.cos(19 * y));
    scene.draw(
        2,
        false,
        (x, y, t) ->
            3000 * Math.exp(0.4 * scene.value("z", x, y, t)) + 2000 * scene.value("dose", x, y, t));
    for (String expression : List.of("exp(eta) + a * dose", "eta + a * dose")) {
      for (Learner learner : List.of(Learner.spline(), Learner.kernel())) {
        FitResult fit =
            scene.fit(
                "dose + s(z)", POISSON.learner(learner).intensity(expression).start("a", 500));
        assertEquals(2000, coef(fit)[0], 3 * se(fit)[0], expression + learner);
        assertTrue(se(fit)[0] < 200);
      }
    }
  }

  @Test
  void theSummarySaysWhenTheTheoryDoesNotApply() {
    Options general = Options.defaults().intensity("exp(eta) * (2 + tanh(a * y))").start("a", 0.5);
    Options clustered = general.pcf((r, lag) -> 1 + Math.exp(-r / 0.05));
    assertTrue(SCENE.fit("y + s(z)", clustered).summary().footer().toString().contains("theory"));
    assertEquals(List.of(), SCENE.fit("y + s(z)", general.clusters("Poisson")).summary().notes());
  }

  /** With f = (1, w) and one binary target, the equations are linear in exp(β). */
  @Test
  void aTestFunctionSolvesItsOwnEquation() {
    Scene scene =
        Scene.standard().with("b", (x, y, t) -> x > 0.5 ? 1 : 0).with("u", (x, y, t) -> x);
    scene.draw(3, false, (x, y, t) -> x > 0.5 ? 3000 : 1000);
    int n = scene.events.size();
    double sum = 0;
    for (double x : scene.events.x()) {
      sum += scene.value("u", x, 0, 0);
    }
    double right = 4 * sum - n;
    double left = 2 * n - right;
    FitResult fit = scene.fit("b + test(u)", POISSON);
    assertArrayEquals(new double[] {Math.log(left), Math.log(right / left)}, coef(fit), 1e-8);
    assertTrue(se(fit)[1] > 1.05 * se(scene.fit("b", POISSON))[1]);
  }
}
