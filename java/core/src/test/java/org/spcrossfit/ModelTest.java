package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.SmallData.EVENTS;
import static org.spcrossfit.SmallData.NUISANCE;
import static org.spcrossfit.SmallData.SQUARE;
import static org.spcrossfit.SmallData.TARGET;
import static org.spcrossfit.internal.geometry.Refusals.assertMentions;
import static org.spcrossfit.internal.geometry.Refusals.assertRefused;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;

class ModelTest {
  private static final Covariate Y = Covariate.raster("y1", TARGET);
  private static final Covariate Z = Covariate.raster("z", NUISANCE);
  private static final Options POISSON = Options.defaults().clusters("Poisson").seed(1);
  private static final Model EMPTY = Model.in(SQUARE).options(POISSON);
  private static final Model MAIN = EMPTY.target(Y).smooth(Z);

  /** The events to the west of a line. */
  private static double west(double line) {
    return (double) Arrays.stream(EVENTS.x()).filter(x -> x < line).count();
  }

  @Test
  void theParametricFitHasTheReferenceValues() {
    Fit fit =
        EMPTY
            .target(Y)
            .target(Z)
            .options(POISSON.clusters("auto").pcf(Clusters.thomas(50, 0.05)))
            .fit(EVENTS);
    assertEquals(List.of("(Intercept)", "y1", "z"), fit.names());
    assertArrayEquals(SmallData.expected("parametric", "coef"), fit.coef(), 1e-6);
    double se = SmallData.expected("parametric", "se_thomas")[1];
    assertEquals(se, fit.se("y1"), 0.01 * se);
    assertEquals(fit.coef("y1") + 1.959964 * fit.se("y1"), fit.confint("y1", 0.95).upper(), 1e-6);
    assertMentions("y1 + z", fit.summary().lines().toList());
  }

  @Test
  void aFactorGivesLogRateRatiosOfTheLevelsInTheWindow() {
    Raster strips = Raster.of(-0.25, 0, 0.25, 1, 5, 1, new double[] {0, 1, 2, 3, 3});
    Covariate soil =
        Covariate.raster("soil", strips).asFactor(List.of("sea", "clay", "sand", "peat"));
    Fit fit = EMPTY.target(soil).fit(EVENTS);
    assertEquals(List.of("(Intercept)", "soil[sand]", "soil[peat]"), fit.names());
    assertEquals(Math.log((west(0.5) - west(0.25)) / west(0.25)), fit.coef("soil[sand]"), 1e-6);
    assertEquals(2, fit.wald("soil").df());
    assertEquals(fit.wald("soil[sand]", "soil[peat]"), fit.wald("soil"));
    double[] rates = fit.predict(Events.of(new double[] {-0.1, 0.1}, new double[] {0.5, 0.5}));
    assertArrayEquals(new double[] {Double.NaN, 4 * west(0.25)}, rates, 1e-3);
    assertEquals(
        List.of("(Intercept)", "y1", "soil[sand]:y1", "soil[peat]:y1"),
        EMPTY.target(Y).interaction(soil, Y).fit(EVENTS).names());
  }

  @Test
  void offsetsAddAndReplicatesPool() {
    Fit plain = EMPTY.target(Y).fit(EVENTS);
    Fit shifted = EMPTY.target(Y).offset(Y).offset(Y.map("half", v -> v / 2)).fit(EVENTS);
    assertEquals(plain.coef("y1") - 1.5, shifted.coef("y1"), 1e-6);
    Fit four = EMPTY.target(Y).fit(Events.replicates(List.of(EVENTS, EVENTS, EVENTS, EVENTS)));
    assertArrayEquals(plain.coef(), four.coef(), 1e-6);
    assertEquals(plain.se("y1") / 2, four.se("y1"), 1e-6);
  }

  @Test
  void aTableAndTheSameStackGiveTheRateRatioInTime() {
    double[] t = IntStream.range(0, EVENTS.size()).mapToDouble(i -> i % 4 + 0.5).toArray();
    Events timed = Events.of(EVENTS.x(), EVENTS.y(), t);
    double early = (double) Arrays.stream(t).filter(time -> time < 1).count();
    double[] breaks = {0, 1, 5};
    List<Raster> slices =
        IntStream.of(0, 1).mapToObj(v -> Raster.of(0, 0, 1, 1, 1, 1, new double[] {v})).toList();
    for (Covariate late :
        List.of(
            Covariate.table("late", breaks, new double[] {0, 1}),
            Covariate.stack("late", breaks, slices))) {
      Fit fit = EMPTY.period(0, 5).target(Y).target(late).fit(timed);
      assertEquals(Math.log((t.length - early) / 4 / early), fit.coef("late"), 1e-6);
      assertEquals(early, Arrays.stream(fit.predict(0.5).values()).average().orElseThrow(), 1e-3);
    }
  }

  @Test
  void aTestFunctionsEquationHoldsAtTheFit() {
    Fit fit = EMPTY.target(Y).testFunction(v -> new double[] {Math.tanh(v[0])}, Y).fit(EVENTS);
    double[] x = EVENTS.x();
    double[] y = EVENTS.y();
    double[] rate = fit.predict().values();
    double[] target = TARGET.values();
    assertEquals(
        IntStream.range(0, x.length).mapToDouble(i -> Math.tanh(TARGET.at(x[i], y[i]))).sum(),
        IntStream.range(0, 1600).mapToDouble(i -> Math.tanh(target[i]) * rate[i] / 1600).sum(),
        1e-2);
  }

  @Test
  void aLogLinearExpressionIsTheOrdinaryModel() {
    Options general = POISSON.intensity("exp(eta + b * y1)").start("b", 0);
    assertEquals(
        EMPTY.target(Y).fit(EVENTS).coef("y1"),
        EMPTY.variable(Y).options(general).fit(EVENTS).coef("b"),
        1e-6);
  }

  @Test
  void aFitCanBeInspected() {
    Fit fit = MAIN.fit(EVENTS);
    Curve curve = fit.curves(0.95).get(0);
    assertEquals("s(z)", curve.label());
    assertTrue(curve.lower()[3] < curve.values()[3] && curve.values()[3] < curve.upper()[3]);
    Diagnostics checks = fit.diagnostics();
    assertEquals(0, Arrays.stream(checks.residuals().values()).sum(), 0.01 * EVENTS.size());
    assertEquals(Math.PI * Math.pow(checks.distances()[9], 2), checks.fittedK()[9], 1e-9);
    double mean =
        fit.simulate(25, 1).patterns().stream().mapToInt(Events::size).average().orElseThrow();
    assertEquals(EVENTS.size(), mean, 4 * Math.sqrt(EVENTS.size() / 25.0));
  }

  @Test
  void groupsAreFittedAsIfAlone() {
    List<String> groups =
        IntStream.range(0, EVENTS.size())
            .mapToObj(i -> i == 0 ? "rare" : i < 500 ? "a" : "b")
            .toList();
    double[] x = EVENTS.x();
    x[0] = Double.NaN;
    Groups fits = MAIN.fitByGroup(Events.of(x, EVENTS.y()), groups);
    Fit alone =
        MAIN.fit(Events.of(Arrays.copyOfRange(x, 1, 500), Arrays.copyOfRange(EVENTS.y(), 1, 500)));
    assertEquals(alone.coef("y1"), fits.table().get(0).estimate());
    assertArrayEquals(alone.diagnostics().empiricalK(), fits.fit("a").diagnostics().empiricalK());
    assertMentions("No events are left", List.of(fits.table().get(2).error()));
    assertRefused("rare has no fit", () -> fits.fit("rare"));
  }

  @Test
  void aModelSurvivesSerialisation() throws IOException, ClassNotFoundException {
    Model model =
        Model.in(Region.polygon(new double[] {0, 1, 1}, new double[] {0, 0, 1}))
            .target(Y.map("cube", v -> v * v * v))
            .target(Covariate.samples("ph", EVENTS.y(), EVENTS.x(), EVENTS.x()))
            .options(POISSON.approx("logistic"));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(model);
    }
    Model copy =
        (Model) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertArrayEquals(model.fit(EVENTS).coef(), copy.fit(EVENTS).coef());
  }

  @Test
  void aRasterIsReadInEitherDirectionOrFromItsCentres() {
    Raster northFirst = Raster.of(0, 2, 1, -1, 2, 2, new double[] {3, Double.NaN, 1, 2});
    Raster listed =
        Raster.fromCentres(
            new double[] {1.5, 0.5, 0.5}, new double[] {0.5, 1.5, 0.5}, new double[] {2, 3, 1});
    assertArrayEquals(new double[] {1, 2, 3, Double.NaN}, northFirst.values());
    assertArrayEquals(northFirst.values(), listed.values());
    assertEquals(3, Region.mask(listed).area());
  }

  @Test
  void mistakesAreNamed() {
    double[] uneven = {0, 1, 2.5};
    assertRefused("not evenly spaced", () -> Raster.fromCentres(uneven, uneven, uneven));
    assertRefused("Two targets are called y1", () -> EMPTY.target(Y).target(Y).fit(EVENTS));
    assertRefused("t varies in time", () -> MAIN.cyclic(Covariate.t(), 7).fit(EVENTS));
    assertRefused("whole numbers", () -> EMPTY.target(Y.asFactor(List.of("a", "b"))).fit(EVENTS));
    assertRefused("no coefficient z", () -> MAIN.fit(EVENTS).coef("z"));
  }
}
