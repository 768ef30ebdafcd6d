package org.spcrossfit.internal.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.internal.pipeline.Scene.POISSON;
import static org.spcrossfit.internal.pipeline.Scene.coef;
import static org.spcrossfit.internal.pipeline.Scene.se;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleOperations.ElementOpReal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.support.Workers;

class LearnersTest {
  private static final Scene SCENE = Scene.standard().draw(1, false, 20_000);

  /** Weighted means in boxes of this width along every feature. */
  private static Regressor boxes(double width) {
    return (task, features, response, weight) -> {
      Map<List<Long>, double[]> sums = new HashMap<>();
      double[] all = new double[2];
      for (int i = 0; i < response.length; i++) {
        for (double[] sum :
            List.of(all, sums.computeIfAbsent(box(features, i, width), k -> new double[2]))) {
          sum[0] += weight[i] * response[i];
          sum[1] += weight[i];
        }
      }
      return at ->
          IntStream.range(0, at[0].length)
              .mapToObj(i -> sums.getOrDefault(box(at, i, width), all))
              .mapToDouble(sum -> sum[0] / sum[1])
              .toArray();
    };
  }

  private static List<Long> box(double[][] features, int row, double width) {
    return Arrays.stream(features).map(column -> Math.round(column[row] / width)).toList();
  }

  /** Weighted least squares on the products of two features' powers up to the third. */
  private static Regressor.Fitted polynomial(
      Regressor.Task task, double[][] features, double[] response, double[] weight) {
    SimpleMatrix x = powers(features);
    SimpleMatrix weighted =
        x.elementOp((ElementOpReal) (row, k, value) -> weight[row] * value).transpose();
    SimpleMatrix beta = weighted.mult(x).solve(weighted.mult(new SimpleMatrix(response)));
    return at -> powers(at).mult(beta).getDDRM().data;
  }

  private static SimpleMatrix powers(double[][] z) {
    return new SimpleMatrix(z[0].length, 16)
        .elementOp(
            (ElementOpReal)
                (row, k, zero) -> Math.pow(z[0][row], k & 3) * Math.pow(z[1][row], k >> 2));
  }

  static Stream<Options> settings() {
    return Stream.of(
        POISSON,
        POISSON.repeats(3),
        POISSON.learner(Learner.spline(6)),
        POISSON.learner(Learner.kernel()),
        POISSON.learner(Learner.kernel("epanechnikov", 4)),
        POISSON.learner(Learner.kernel("biweight", 6, 0.8)),
        POISSON.learner(Learner.kernel()).approx("logistic"),
        POISSON.learner(Learner.of(boxes(0.3))),
        POISSON.learner(Learner.of(boxes(0.3))).approx("logistic"),
        POISSON.approx("logistic"),
        POISSON.approx("logistic").dummies("pilot"),
        POISSON.approx("quadrature").tiles("counting"));
  }

  /** The oracle knows the nuisance's form, and a line in z is biased by many standard errors. */
  @ParameterizedTest
  @MethodSource("settings")
  void everyLearnerIsCloseToTheOracle(Options options) {
    SCENE.with("zz", (x, y, t) -> Math.pow(SCENE.value("z", x, y, t), 2));
    FitResult oracle = SCENE.fit("y + z + zz", POISSON);
    double error = se(oracle)[1];
    FitResult fit = SCENE.fit("y + s(z)", options);
    assertTrue(Math.abs(coef(SCENE.fit("y + z", POISSON))[1] - coef(oracle)[1]) > 10 * error);
    assertEquals(coef(oracle)[1], coef(fit)[0], error);
    assertEquals(error, se(fit)[0], 0.15 * error);
  }

  @ParameterizedTest
  @MethodSource("settings")
  void aSavedModelPredictsTheTruthAndThreadsDoNotMatter(Options options) {
    FitResult fit = SCENE.fit("y + s(z)", options.threads(1));
    FitResult again = SCENE.fit("y + s(z)", options.threads(3));
    assertArrayEquals(coef(fit), coef(again));
    assertArrayEquals(se(fit), se(again));
    FittedModel saved = FittedModel.fromBundle(fit.model().toBundle(), fit.model().regression());
    FitQuestions inspector =
        new FitQuestions(SCENE.job("y + s(z)", options), saved, null, new Workers(0));
    double z = SCENE.value("z", 0.61, 0.11, 0);
    double truth = 20_000 * Math.exp(0.4 * SCENE.value("y", 0.61, 0.11, 0) - 0.3 * z * z);
    assertEquals(
        truth,
        inspector.at(1, new double[] {0.61}, new double[] {0.11}, null, null, Set.of())[0],
        0.1 * truth);
    double mean = Arrays.stream(inspector.map(Double.NaN).intensity()).average().orElseThrow();
    assertEquals(fit.events(), mean, 0.01 * mean);
    TracedSmooths.TracedSmooth curve = inspector.curves(0.95).curves().get(0);
    double[] axis = curve.axes().get(0);
    double drop = -0.3 * (axis[50] * axis[50] - axis[30] * axis[30]);
    assertEquals(drop, curve.value()[50] - curve.value()[30], 0.12);
  }

  @Test
  void jointLearnersSeeAnInteractionThatAdditiveOnesMiss() {
    Scene scene = Scene.standard();
    Scene.Field both = (x, y, t) -> scene.value("z", x, y, t) * scene.value("w", x, y, t);
    scene.with("y", (x, y, t) -> both.at(x, y, t) + Math.sin(43 * x) * Math.cos(37 * y));
    scene.draw(
        2,
        false,
        (x, y, t) -> 5000 * Math.exp(0.4 * scene.value("y", x, y, t) - 0.5 * both.at(x, y, t)));
    FitResult additive = scene.fit("y + s(z) + s(w)", POISSON);
    assertTrue(Math.abs(coef(additive)[0] - 0.4) > 8 * se(additive)[0]);
    for (Learner learner :
        List.of(Learner.spline(), Learner.kernel(), Learner.of(LearnersTest::polynomial))) {
      FitResult fit = scene.fit("y + s(z,w)", POISSON.learner(learner));
      assertEquals(0.4, coef(fit)[0], 3 * se(fit)[0], learner.toString());
    }
  }

  @Test
  void aLearnerThatMemorisesPixelsDoesNoHarm() {
    FitResult spline = SCENE.fit("y + s(z)", POISSON);
    FitResult memoriser = SCENE.fit("y + s(z)", POISSON.learner(Learner.of(boxes(1e-4))));
    assertEquals(coef(spline)[0], coef(memoriser)[0], 0.5 * se(spline)[0]);
    assertEquals(se(spline)[0], se(memoriser)[0], 0.05 * se(spline)[0]);
    assertTrue(memoriser.summary().notes().toString().contains("memorises y"));
  }

  /** Each fit finds a fiftieth of a product, so twenty refits leave most of the confounding. */
  @Test
  void aLearnerThatIsTooSlowIsReported() {
    Scene scene = Scene.standard();
    Scene.Field product = (x, y, t) -> scene.value("z", x, y, t) * scene.value("w", x, y, t);
    scene.with("y", (x, y, t) -> product.at(x, y, t) + Math.sin(23 * x) * Math.cos(19 * y));
    scene.draw(1, false, (x, y, t) -> 20_000 * Math.exp(0.5 * product.at(x, y, t)));
    int[] targetFits = {0};
    Regressor slow =
        (task, features, response, weight) -> {
          Regressor.Fitted whole = polynomial(task, features, response, weight);
          boolean refit = task == Regressor.Task.TARGET && targetFits[0]++ >= 5;
          double mean = Arrays.stream(response).average().orElseThrow();
          return at ->
              Arrays.stream(whole.predict(at))
                  .map(v -> refit ? mean + (v - mean) / 50 : 1)
                  .toArray();
        };
    FitResult fit = scene.fit("y + s(z,w)", POISSON.learner(Learner.of(slow)));
    assertTrue(fit.summary().notes().toString().contains("still moving"), fit.summary().toString());
  }

  @Test
  void aFactorNuisanceAgreesWithItsIndicators() {
    Scene scene = Scene.standard().with("soil", (x, y, t) -> Math.floor(3 * x));
    scene
        .with("b", (x, y, t) -> Math.floor(3 * x) == 1 ? 1 : 0)
        .with("c", (x, y, t) -> 3 * x >= 2 ? 1 : 0);
    scene.draw(
        3,
        false,
        (x, y, t) -> 2000 * Math.exp(0.4 * scene.value("y", x, y, t) + scene.value("b", x, y, t)));
    FitResult fixed = scene.fit("y + b + c", POISSON);
    FitResult fit = scene.fit("y + s(soil)", POISSON.folds(1));
    assertEquals(coef(fixed)[1], coef(fit)[0], 0.05 * se(fit)[0]);
    assertEquals(se(fixed)[1], se(fit)[0], 0.01 * se(fit)[0]);
  }

  @Test
  void theSeedChoosesTheSplitAndRepeatsAverageThem() {
    FitResult fit = SCENE.fit("y + s(z)", POISSON.repeats(4).seed(7));
    assertEquals(20, fit.foldCoef().size());
    assertArrayEquals(fit.splitCoef().get(0), coef(SCENE.fit("y + s(z)", POISSON.seed(7))));
    assertNotEquals(fit.splitCoef().get(0)[0], coef(SCENE.fit("y + s(z)", POISSON.seed(8)))[0]);
    assertEquals(coef(fit)[0], fit.foldCoef().stream().mapToDouble(f -> f[0]).sum() / 20, 1e-12);
    assertTrue(fit.splitSd()[0] > 0 && fit.splitSd()[0] < 0.3 * se(fit)[0]);
  }

  @Test
  void aRareValueIsFittedOnPooledFolds() {
    Scene scene =
        Scene.standard().draw(4, false, 500).with("rare", (x, y, t) -> x < 0.1 && y < 0.2 ? 1 : 0);
    FitResult fit = scene.fit("rare + y + s(z)", POISSON);
    FitResult unsplit = scene.fit("rare + y + s(z)", POISSON.folds(1));
    assertTrue(fit.foldCoef().isEmpty());
    assertFalse(fit.summary().notes().isEmpty());
    assertEquals(coef(unsplit)[0], coef(fit)[0], 0.3 * se(unsplit)[0]);
  }

  /** For a line, the band's half-width has a closed form: the slope's error times the distance. */
  @Test
  void aBandWidensWithClusteringAsTheSandwichDoes() {
    Scene scene = Scene.standard();
    scene.draw(
        5,
        false,
        (x, y, t) ->
            3000 * Math.exp(0.4 * scene.value("y", x, y, t) + 0.3 * scene.value("w", x, y, t)));
    Options clustered = Options.defaults().pcf((r, lag) -> 1 + 0.3 * Math.exp(-r / 0.05));
    for (Options options : List.of(POISSON.folds(1), clustered.folds(1))) {
      FitResult line = scene.fit("y + w", options);
      TracedSmooths.TracedSmooth curve =
          scene.inspect("y + s(w)", options).curves(0.95).curves().get(0);
      double mean = 0;
      for (int i = 0; i < scene.events.size(); i++) {
        mean += scene.value("w", scene.events.x()[i], scene.events.y()[i], 0) / scene.events.size();
      }
      double least = 1.96 * se(line)[2] * Math.abs(curve.axes().get(0)[0] - mean);
      double half = curve.upper()[0] - curve.value()[0];
      assertTrue(half > 0.98 * least && half < 2 * least, half + " against " + least);
    }
  }
}
