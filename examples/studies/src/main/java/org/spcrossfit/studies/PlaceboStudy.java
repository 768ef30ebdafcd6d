package org.spcrossfit.studies;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spcrossfit.Covariate;
import org.spcrossfit.Events;
import org.spcrossfit.Fit;
import org.spcrossfit.Model;
import org.spcrossfit.RandomField;
import org.spcrossfit.api.Options;

/**
 * Real patterns, with covariates that have nothing to do with them. A 95% interval should exclude 0
 * for 5% of these placebos, and be no wider than their estimates' spread calls for.
 */
final class PlaceboStudy {
  private static final String PLACEBO = "placebo";
  private static final double[] RANGES = {0.03, 0.1, 0.3};
  private static final int MOVING_STEPS = 20;

  /** A way of fitting: what it adds to the model, and its options. */
  record Variant(String name, UnaryOperator<Model> terms, Options options) {
    Variant(String name, Options options) {
      this(name, model -> model, options);
    }
  }

  private static final Options DEFAULTS = Options.defaults();
  static final Variant PLAIN = new Variant("the default fit", DEFAULTS);
  static final Variant LOGISTIC = new Variant("the logistic scheme", DEFAULTS.approx("logistic"));
  static final List<Variant> VARIANTS =
      List.of(
          PLAIN,
          new Variant("kppm's variance", DEFAULTS.clusters("Thomas").pcfCorrection(false)),
          new Variant("independent events, as in mgcv", DEFAULTS.clusters("Poisson")),
          new Variant(
              "with s(x, y)", model -> model.smooth(Covariate.x(), Covariate.y()), DEFAULTS),
          new Variant("quasi-likelihood", DEFAULTS.method("ql")),
          LOGISTIC);

  /** Some placebos' intervals. They take the ranges in turn, if they have ranges. */
  private record Finding(List<Trial> trials) {
    double rate() {
      return Figure.mean(trials, trial -> trial.interval.contains(0) ? 0 : 100).value();
    }

    Finding ofRange(int range) {
      return new Finding(
          trials.stream().filter(trial -> trial.run % RANGES.length == range).toList());
    }

    /**
     * The median half-width over the one that 5% of the estimates pass, each range in its own unit.
     */
    double width() {
      double[] unit = new double[RANGES.length];
      Arrays.setAll(
          unit,
          range -> Math.sqrt(Figure.mean(ofRange(range).trials, t -> t.size() * t.size()).value()));
      double[] sizes =
          trials.stream().mapToDouble(t -> t.size() / unit[t.run % unit.length]).sorted().toArray();
      double[] halves =
          trials.stream().mapToDouble(t -> t.half() / unit[t.run % unit.length]).sorted().toArray();
      return halves[halves.length / 2] / sizes[(int) (0.95 * sizes.length)];
    }
  }

  private record Trial(int run, Fit.Interval interval) {
    double size() {
      return Math.abs(interval.upper() + interval.lower()) / 2;
    }

    double half() {
      return (interval.upper() - interval.lower()) / 2;
    }
  }

  private final Runner runner;
  private final List<RealPattern> patterns;
  private final ForeignMaps foreign;

  PlaceboStudy(Runner runner) {
    this.runner = runner;
    patterns = RealPattern.all(runner.data());
    foreign = new ForeignMaps(runner.data());
  }

  static void run(Runner runner) {
    PlaceboStudy study = new PlaceboStudy(runner);
    VARIANTS.forEach(study::inSpace);
    study.inTime();
  }

  void inSpace(Variant variant) {
    Table table = table(variant.name(), "pattern");
    List<Finding> all = new ArrayList<>();
    for (RealPattern pattern : patterns) {
      Model model = variant.terms().apply(Model.in(pattern.region()));
      all.addAll(row(table, pattern.name(), model, variant, pattern.events(), maps(pattern)));
    }
    print(table, all);
  }

  /** The patterns that have dates, with placebos in space, in time and in both. */
  void inTime() {
    Table table = table("with dates", "pattern, placebo, scheme");
    List<Finding> all = new ArrayList<>();
    for (RealPattern pattern : patterns.stream().filter(p -> p.dated() != null).toList()) {
      double[] ends = pattern.breaks(1);
      Model model = Model.in(pattern.region()).period(ends[0], ends[1]);
      Events events = pattern.dated();
      String name = pattern.name();
      all.addAll(row(table, name + ", a map, exact", model, PLAIN, events, maps(pattern)));
      all.addAll(
          row(table, name + ", a daily series, exact", model, PLAIN, events, series(pattern)));
      all.addAll(
          row(
              table,
              name + ", a changing map, logistic",
              model,
              LOGISTIC,
              events,
              changingMaps(pattern)));
    }
    print(table, all);
  }

  private Table table(String title, String first) {
    return new Table(
        "%% of placebos found significant, %s (%d a case)".formatted(title, runner.runs()),
        first,
        "random fields",
        "short / medium / long range",
        "width over the right one",
        "real maps");
  }

  private void print(Table table, List<Finding> all) {
    var rates = all.stream().mapToDouble(Finding::rate).summaryStatistics();
    if (!all.isEmpty()) {
      table.note(
          "The mean rate is %s%%, and the highest %s%%."
              .formatted(Table.number(rates.getAverage(), 1), Table.number(rates.getMax(), 1)));
      runner.print(table);
    }
  }

  /** The first kind of placebo is random, and the second, if there is one, real. */
  private List<Finding> row(
      Table table,
      String label,
      Model model,
      Variant variant,
      Events events,
      List<IntFunction<Covariate>> kinds) {
    List<Finding> findings = new ArrayList<>();
    for (IntFunction<Covariate> kind : kinds) {
      IntFunction<Trial> once =
          run ->
              new Trial(
                  run,
                  model
                      .target(kind.apply(run))
                      .options(runner.options(variant.options(), run))
                      .fit(events)
                      .confint(PLACEBO, 0.95));
      findings.add(new Finding(runner.each(label + ", " + variant.name(), once)));
    }
    Finding random = findings.get(0);
    table.row(
        label,
        Table.number(random.rate(), 1),
        IntStream.range(0, RANGES.length)
            .mapToObj(range -> Table.number(random.ofRange(range).rate(), 0))
            .collect(Collectors.joining(" / ")),
        Table.number(random.width(), 2),
        findings.size() > 1 ? Table.number(findings.get(1).rate(), 1) : "");
    return findings;
  }

  /** Every variant sees the same maps. */
  private List<IntFunction<Covariate>> maps(RealPattern pattern) {
    List<RandomField> fields = Arrays.stream(RANGES).mapToObj(pattern::fields).toList();
    long seed = runner.seed(pattern.name());
    return List.of(
        run ->
            Covariate.raster(
                PLACEBO, pattern.map(fields.get(run % RANGES.length).draw(seed, run).values())),
        run -> Covariate.raster(PLACEBO, foreign.draw(pattern, random(pattern.name(), run))));
  }

  /** Autoregressions, whose range is a share of the period. */
  private List<IntFunction<Covariate>> series(RealPattern pattern) {
    double[] ends = pattern.breaks(1);
    double[] days = pattern.breaks((int) (ends[1] - ends[0]));
    return List.of(
        run -> {
          double memory = Math.exp(-1 / (RANGES[run % RANGES.length] * (days.length - 1)));
          SplittableRandom random = random("series", run);
          double[] values =
              DoubleStream.iterate(
                      random.nextGaussian(),
                      last ->
                          memory * last + Math.sqrt(1 - memory * memory) * random.nextGaussian())
                  .limit(days.length - 1L)
                  .toArray();
          return Covariate.table(PLACEBO, days, values);
        });
  }

  /** A new field at each step of the period, like a season's weather. */
  private List<IntFunction<Covariate>> changingMaps(RealPattern pattern) {
    double[] breaks = pattern.breaks(MOVING_STEPS);
    List<RandomField> fields = Arrays.stream(RANGES).mapToObj(pattern::fields).toList();
    long seed = runner.seed("changing");
    return List.of(
        run ->
            Covariate.stack(
                PLACEBO,
                breaks,
                IntStream.range(0, MOVING_STEPS)
                    .mapToObj(
                        step ->
                            fields.get(run % RANGES.length).draw(seed, run * MOVING_STEPS + step))
                    .toList()));
  }

  private SplittableRandom random(String label, int run) {
    return new SplittableRandom(runner.seed(label + " " + run));
  }
}
