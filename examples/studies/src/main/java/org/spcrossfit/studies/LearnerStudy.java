package org.spcrossfit.studies;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Curve;
import org.spcrossfit.Events;
import org.spcrossfit.Fit;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;

/**
 * Every learner, link and scheme on Poisson patterns of 1,600 events. z and w are Gaussian fields,
 * and the target is 0.5 z + 0.3 z² + 0.4 z w plus a third field.
 */
final class LearnerStudy {
  private static final double EVENTS = 1600;
  private static final double THETA = 0.3;
  private static final Square SQUARE = new Square(2);
  private static final Options POISSON = Options.defaults().clusters("Poisson");

  private final Runner runner;
  private final Raster z;
  private final Raster w;
  private final Raster y;
  private final Table table;

  private LearnerStudy(Runner runner) {
    this.runner = runner;
    long seed = runner.seed("learner fields");
    z = SQUARE.fields(0.05).draw(seed, 0);
    w = SQUARE.fields(0.05).draw(seed, 1);
    Raster noise = SQUARE.fields(0.05).draw(seed, 2);
    y =
        SQUARE.raster(
            (u, v) ->
                0.5 * z.at(u, v)
                    + 0.3 * Math.pow(z.at(u, v), 2)
                    + 0.4 * z.at(u, v) * w.at(u, v)
                    + noise.at(u, v));
    table =
        new Table(
            "Learners, links and schemes (%d runs)".formatted(runner.runs()),
            "case",
            "parameter",
            "bias / SD",
            "SD",
            "mean SE",
            "95% coverage");
  }

  static void run(Runner runner) {
    LearnerStudy study = new LearnerStudy(runner);
    study.oneNuisance();
    study.twoNuisances();
    study.generalModels();
    runner.print(study.table);
  }

  static void bands(Runner runner) {
    new LearnerStudy(runner).bandCoverage();
  }

  private double eta(double u, double v) {
    return eta(z.at(u, v));
  }

  private static double eta(double value) {
    return 0.4 * Math.sin(value) - 0.15 * value * value;
  }

  private Model model(String name, Raster target) {
    return Model.in(SQUARE.region()).target(Covariate.raster(name, target));
  }

  private void oneNuisance() {
    Raster intensity = scaled((u, v) -> Math.exp(THETA * y.at(u, v) + eta(u, v)));
    Model model = model("y", y).smooth(Covariate.raster("z", z));
    Map<String, Double> truth = Map.of("y", THETA);
    row("splines", intensity, model, POISSON, truth);
    row("kernel", intensity, model, POISSON.learner(Learner.kernel()), truth);
    row("kernel, order 4", intensity, model, POISSON.learner(Learner.kernel("biweight", 4)), truth);
    Options quadrature = POISSON.approx("quadrature");
    row("quadrature, Dirichlet", intensity, model, quadrature, truth);
    row("quadrature, counting", intensity, model, quadrature.tiles("counting"), truth);
    Options logistic = POISSON.approx("logistic");
    row("logistic, stratified", intensity, model, logistic, truth);
    row("logistic, Poisson", intensity, model, logistic.dummies("poisson"), truth);
  }

  private void twoNuisances() {
    Raster intensity =
        scaled((u, v) -> Math.exp(THETA * y.at(u, v) + eta(u, v) - 0.2 * z.at(u, v) * w.at(u, v)));
    Model model = model("y", y).smooth(Covariate.raster("z", z), Covariate.raster("w", w));
    row("s(z, w), splines", intensity, model, POISSON, Map.of("y", THETA));
    row("s(z, w), kernel", intensity, model, POISSON.learner(Learner.kernel()), Map.of("y", THETA));
  }

  private void generalModels() {
    Covariate nuisance = Covariate.raster("z", z);
    Raster dose = SQUARE.raster((u, v) -> Math.log1p(Math.exp(y.at(u, v))));
    double excess = 150;
    Raster added = SQUARE.raster((u, v) -> 300 * Math.exp(eta(u, v)) + excess * dose.at(u, v));
    Model additive = model("dose", dose).smooth(nuisance);
    Options risk = POISSON.intensity("exp(eta) + a * dose").start("a", 50);
    row("excess risk, splines", added, additive, risk, Map.of("a", excess));
    row(
        "excess risk, kernel",
        added,
        additive,
        risk.learner(Learner.kernel()),
        Map.of("a", excess));

    // The nuisance falls away from the source, and so could pass for its effect.
    Raster distance = SQUARE.raster((u, v) -> Math.hypot(u - 0.9, v - 1.1));
    Raster trend = SQUARE.combine(z, distance, (value, d) -> value - 2 * (d - 0.8));
    Raster raised =
        scaled(
            (u, v) ->
                Math.exp(0.4 * Math.sin(trend.at(u, v)))
                    * (1 + 3 * Math.exp(-8 * Math.pow(distance.at(u, v), 2))));
    Options source =
        POISSON.intensity("exp(eta) * (1 + a * exp(-b * dist^2))").start("a", 1).start("b", 4);
    Model near = model("dist", distance).smooth(Covariate.raster("z", trend));
    row("raised incidence, splines", raised, near, source, Map.of("a", 3.0, "b", 8.0));
  }

  private static Raster scaled(DoubleBinaryOperator shape) {
    double factor = EVENTS / 4 / Square.mean(SQUARE.raster(shape));
    return SQUARE.raster((u, v) -> factor * shape.applyAsDouble(u, v));
  }

  private void row(
      String label, Raster intensity, Model model, Options options, Map<String, Double> truth) {
    Simulation simulation = Simulation.of(SQUARE.region(), intensity);
    Map<String, Double> ordered = new TreeMap<>(truth);
    List<List<Estimate>> runs =
        runner.each(
            label,
            run -> {
              Events events = simulation.draw(runner.seed(label), run);
              Fit fit = model.options(runner.options(options, run)).fit(events);
              return ordered.keySet().stream()
                  .map(name -> Estimate.of(fit, name, ordered.get(name)))
                  .toList();
            });
    int index = 0;
    for (String name : ordered.keySet()) {
      int j = index++;
      Summary summary = new Summary(runs.stream().map(run -> run.get(j)).toList());
      table.row(
          label,
          name,
          summary.bias().times(1 / summary.sd()).format(2),
          Table.number(summary.sd(), 4),
          Table.number(summary.meanSe().value(), 4),
          summary.coverage95().format(1));
    }
  }

  /** The share of the curve, for z within ±2, that the 95% band holds. */
  private void bandCoverage() {
    Raster intensity = scaled((u, v) -> Math.exp(THETA * y.at(u, v) + eta(u, v)));
    double mean =
        Square.mean(SQUARE.raster((u, v) -> intensity.at(u, v) * eta(u, v)))
            / Square.mean(intensity);
    Model model = model("y", y).smooth(Covariate.raster("z", z));
    Table bands =
        new Table(
            "Pointwise 95%% bands (%d runs)".formatted(runner.runs()),
            "pattern",
            "fitted as",
            "coverage");
    for (Clusters clusters : List.of(Clusters.poisson(), Clusters.thomas(100, 0.03))) {
      Simulation simulation = Simulation.of(SQUARE.region(), intensity).clusters(clusters);
      for (String fitted :
          clusters.family().equals("Poisson") ? List.of("auto") : List.of("auto", "Poisson")) {
        String label = "bands, " + clusters.family() + " as " + fitted;
        List<Double> shares =
            runner.each(
                label,
                run -> {
                  Options options = runner.options(Options.defaults().clusters(fitted), run);
                  Fit fit = model.options(options).fit(simulation.draw(runner.seed(label), run));
                  return covered(fit.curves(0.95).get(0), mean);
                });
        bands.row(clusters.family(), fitted, Figure.mean(shares, share -> 100 * share).format(1));
      }
    }
    runner.print(bands);
  }

  private static double covered(Curve curve, double mean) {
    double[] axis = curve.axis(0);
    double[] lower = curve.lower();
    double[] upper = curve.upper();
    double inside = 0;
    double all = 0;
    for (int i = 0; i < axis.length; i++) {
      if (Math.abs(axis[i]) <= 2) {
        double truth = eta(axis[i]) - mean;
        inside += lower[i] <= truth && truth <= upper[i] ? 1 : 0;
        all++;
      }
    }
    return inside / all;
  }
}
