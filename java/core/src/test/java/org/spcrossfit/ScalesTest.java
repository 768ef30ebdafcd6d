package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;

/** The variance that "auto" measures scale by scale. */
class ScalesTest {
  private static final Region SQUARE = SmallData.SQUARE;
  private static final Options DEFAULTS = Options.defaults();
  private static final int SIDE = 32;
  private static final RandomField FIELDS = RandomField.exponential(SQUARE, SIDE, SIDE, 1, 0.1);
  private static final Covariate TARGET = Covariate.raster("target", FIELDS.draw(1, 0));
  private static final Covariate NUISANCE = Covariate.raster("nuisance", FIELDS.draw(1, 1));
  private static final Simulation CLUSTERED =
      Simulation.of(SQUARE, 1500).clusters(Clusters.thomas(100, 0.02));
  private static final Events EVENTS = CLUSTERED.draw(1, 0);
  private static final Model MODEL = Model.in(SQUARE).target(TARGET).smooth(NUISANCE);

  /**
   * The values come from a plain NumPy version of the method, with every trace on the full grid.
   */
  @Test
  void aParametricFitAgreesWithAPlainVersion() {
    Fit fit =
        Model.in(SQUARE)
            .target(Covariate.raster("target", SmallData.TARGET))
            .target(Covariate.raster("nuisance", SmallData.NUISANCE))
            .fit(SmallData.EVENTS);
    assertArrayEquals(
        new double[] {0.04108300037, 0.04590941387, 0.04423040675},
        fit.names().stream().mapToDouble(fit::se).toArray(),
        1e-8);
    assertArrayEquals(
        new double[] {68.912912, 1061.636741, 1212.883590},
        fit.names().stream().mapToDouble(fit::df).toArray(),
        1e-3);
  }

  @Test
  void theSharesAreAllThatClusteringAdds() {
    Fit fit = MODEL.fit(EVENTS);
    double poisson = MODEL.options(DEFAULTS.clusters("Poisson")).fit(EVENTS).se("target");
    List<Diagnostics.Scale> scales = fit.diagnostics().scales();
    assertEquals(
        List.of(1.0, 0.5, 0.25, 0.125, 0.0625),
        scales.stream().map(Diagnostics.Scale::distance).toList());
    assertEquals(
        1 - Math.pow(poisson / fit.se("target"), 2),
        scales.stream().mapToDouble(scale -> scale.shares().get("target")).sum(),
        1e-9);
    assertEquals(
        List.of(), MODEL.options(DEFAULTS.clusters("Thomas")).fit(EVENTS).diagnostics().scales());
  }

  /** Events in twins double every variance, which a Poisson pattern shows in every band. */
  @Test
  void twinsHaveTwiceThePoissonPower() {
    Events single = Simulation.of(SQUARE, 3000).draw(1, 0);
    Events twins = Events.of(twice(single.x()), twice(single.y()));
    // The pixels are merged, and the target is noise that merging would erase.
    Random random = new Random(1);
    Raster noise =
        Raster.of(
            0,
            0,
            1.0 / 500,
            1.0 / 500,
            500,
            500,
            DoubleStream.generate(random::nextGaussian).limit(250_000).toArray());
    Model model = Model.in(SQUARE).target(Covariate.raster("noise", noise));
    Fit fit = model.fit(twins);
    assertEquals(Math.sqrt(2.0 / twins.size()), fit.se("noise"), 0.03 * fit.se("noise"));
    for (Diagnostics.Scale scale : fit.diagnostics().scales()) {
      assertEquals(2, scale.observed(), 4 * 2 * Math.sqrt(2 / scale.df()));
    }
  }

  private static double[] twice(double[] values) {
    return DoubleStream.concat(Arrays.stream(values), Arrays.stream(values)).toArray();
  }

  static Stream<Options> ways() {
    return Stream.of(
        DEFAULTS,
        DEFAULTS.approx("logistic"),
        DEFAULTS.approx("logistic").dummies("poisson"),
        DEFAULTS.approx("quadrature").tiles("counting"),
        DEFAULTS.learner(Learner.kernel()),
        DEFAULTS.method("wcl"),
        DEFAULTS.method("ql"),
        DEFAULTS.method("ql").taper(0.01).workingGrid(16, 16),
        DEFAULTS.intensity("exp(eta + b * target)").start("b", 0));
  }

  /** The mean ratio of 24 patterns has a standard error of about 0.025. */
  @ParameterizedTest
  @MethodSource("ways")
  void everyWayOfFittingFindsTheVarianceOfTheTrueG(Options options) {
    Model model =
        options.intensity() == null ? MODEL : Model.in(SQUARE).variable(TARGET).smooth(NUISANCE);
    Options known = options.pcf(Clusters.thomas(100, 0.02));
    double ratio =
        IntStream.range(0, 24)
            .mapToObj(run -> CLUSTERED.draw(2, run))
            .mapToDouble(
                events ->
                    Math.sqrt(
                        model.options(options).fit(events).vcov()[0][0]
                            / model.options(known).fit(events).vcov()[0][0]))
            .average()
            .orElseThrow();
    assertEquals(1, ratio, 0.1);
  }

  /** Two pixels leave no residual by pixel, so the clusters must be found inside them. */
  @Test
  void aCoarseRasterDoesNotHideClusters() {
    Raster halves = Raster.of(0, 0, 0.5, 1, 2, 1, new double[] {0, 1});
    Model model = Model.in(SQUARE).target(Covariate.raster("east", halves));
    double[] fine =
        IntStream.range(0, SIDE * SIDE).mapToDouble(k -> k % SIDE < SIDE / 2 ? 0 : 1).toArray();
    Model same =
        Model.in(SQUARE)
            .target(
                Covariate.raster(
                    "east", Raster.of(0, 0, 1.0 / SIDE, 1.0 / SIDE, SIDE, SIDE, fine)));
    assertEquals(same.fit(EVENTS).se("east"), model.fit(EVENTS).se("east"), 1e-9);
    assertTrue(
        model.fit(EVENTS).se("east")
            > 2 * model.options(DEFAULTS.clusters("Poisson")).fit(EVENTS).se("east"));
  }

  @Test
  void datesDoNotHideClusters() {
    Random random = new Random(1);
    double[] days = random.doubles(EVENTS.size(), 0, 100).toArray();
    Events dated = Events.of(EVENTS.x(), EVENTS.y(), days);
    double undated = MODEL.fit(EVENTS).se("target");
    Model model = MODEL.period(0, 100);
    assertEquals(undated, model.fit(dated).se("target"), 1e-3 * undated);
    for (Options options :
        List.of(DEFAULTS.approx("logistic"), DEFAULTS.learner(Learner.kernel()))) {
      assertEquals(undated, model.options(options).fit(dated).se("target"), 0.1 * undated);
    }
  }

  /** Each week has clusters of its own, so the weeks are replicates with a known variance. */
  @Test
  void aChangingMapMeetsTheClustersOfItsOwnTime() {
    int weeks = 8;
    double[] breaks = IntStream.rangeClosed(0, weeks).asDoubleStream().toArray();
    List<Raster> maps = IntStream.range(0, weeks).mapToObj(week -> FIELDS.draw(3, week)).toList();
    Model model =
        Model.in(SQUARE).period(0, weeks).target(Covariate.stack("weather", breaks, maps));
    Events events = surveys(3, weeks);
    Clusters weekly = Clusters.thomas(100, 0.02);
    // A duration far below a week stands for a g that is 1 between weeks; its height makes up for
    // it.
    double brief = 0.002;
    Clusters truth =
        Clusters.of(
            "Thomas",
            Map.of(
                "kappa",
                weekly.parameters().get("kappa") * 2 * brief,
                "scale",
                0.02,
                "duration",
                brief));
    double expected = model.options(DEFAULTS.pcf(truth)).fit(events).se("weather");
    Fit fit = model.fit(events);
    assertEquals(expected, fit.se("weather"), 0.15 * expected);
    assertEquals(
        expected,
        model.options(DEFAULTS.approx("logistic")).fit(events).se("weather"),
        0.15 * expected);
    assertEquals(
        List.of("space", "time", "both"),
        fit.diagnostics().scales().stream().map(Diagnostics.Scale::margin).distinct().toList());
  }

  /** Independent patterns, each dated to the middle of its own unit of time. */
  private static Events surveys(long seed, int count) {
    List<Events> parts = IntStream.range(0, count).mapToObj(k -> CLUSTERED.draw(seed, k)).toList();
    return Events.of(
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.x())).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.y())).toArray(),
        IntStream.range(0, count)
            .boxed()
            .flatMapToDouble(k -> DoubleStream.generate(() -> k + 0.5).limit(parts.get(k).size()))
            .toArray());
  }

  /** The log of each survey's count has a variance just under 1 / 1500 + 1 / κ. */
  @ParameterizedTest
  @ValueSource(strings = {"exact", "logistic"})
  void twoSurveysAreComparedWithTheirClusters(String approx) {
    Model model =
        Model.in(SQUARE)
            .period(0, 2)
            .target(Covariate.table("after", new double[] {0, 1, 2}, new double[] {0, 1}))
            .smooth(NUISANCE)
            .options(DEFAULTS.approx(approx));
    double expected = Math.sqrt(2 * (1.0 / 1500 + 0.955 / 100));
    // The broadest band has few degrees of freedom, so now and then an estimate is far too large.
    double[] se =
        IntStream.range(0, 21)
            .mapToDouble(seed -> model.fit(surveys(seed, 2)).se("after"))
            .sorted()
            .toArray();
    assertEquals(expected, se[se.length / 2], 0.15 * expected);
  }

  @Test
  void aSmallPatchOfALargeRasterIsMeasuredAsIfAlone() {
    double[] patch = FIELDS.draw(4, 0).values();
    double[] wide = new double[400 * 400];
    Arrays.setAll(
        wide,
        k -> k % 400 / 8 == 20 && k / 400 / 8 == 30 ? patch[k / 400 % 8 * 8 + k % 8] : Double.NaN);
    Raster large = Raster.of(-20, -30, 0.125, 0.125, 400, 400, wide);
    Raster small = Raster.of(0, 0, 0.125, 0.125, 8, 8, Arrays.copyOf(patch, 64));
    double expected = Model.in(SQUARE).target(Covariate.raster("a", small)).fit(EVENTS).se("a");
    Region triangle = Region.polygon(new double[] {-19, 29, -19}, new double[] {-29, 0, 19});
    for (Model model : List.of(Model.onRasters(), Model.in(triangle))) {
      assertEquals(expected, model.target(Covariate.raster("a", large)).fit(EVENTS).se("a"), 1e-9);
    }
  }

  @Test
  void fewDegreesOfFreedomAreExplained() {
    Events clumps = Simulation.of(SQUARE, 2000).clusters(Clusters.thomas(5, 0.1)).draw(1, 0);
    assertFalse(Model.in(SQUARE).target(Covariate.x()).fit(clumps).summary().contains("s(x, y)"));
    Fit fit = Model.in(SQUARE).target(Covariate.function("slope", (x, y) -> x + y)).fit(clumps);
    assertTrue(fit.df("slope") < 10);
    assertTrue(fit.summary().contains("few such waves"), fit.summary());
    assertTrue(fit.summary().contains("s(x, y)"));
    assertFalse(MODEL.fit(EVENTS).summary().contains("few such waves"));
  }

  @Test
  void theFamilyStillDescribesTheClusters() {
    Fit fit = MODEL.fit(EVENTS);
    assertEquals(
        MODEL
            .options(DEFAULTS.clusters(fit.clusters().family()))
            .fit(EVENTS)
            .clusters()
            .parameters(),
        fit.clusters().parameters());
    assertEquals(1, fit.simulate(1, 1).patterns().size());
    assertTrue(fit.summary().contains("measured scale by scale"));
  }

  @Test
  void withoutTheCorrectionIntervalsAreNormalAndNarrower() {
    Fit plain = MODEL.options(DEFAULTS.pcfCorrection(false)).fit(EVENTS);
    assertEquals(Double.POSITIVE_INFINITY, plain.df("target"));
    assertTrue(plain.se("target") < MODEL.fit(EVENTS).se("target"));
  }
}
