package org.spcrossfit.studies;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.Clusters;
import org.spcrossfit.Events;
import org.spcrossfit.Fit;
import org.spcrossfit.Model;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;

/** Coverage in space and time, the error over replicates, and the choice of dummy points. */
final class SpaceTimeStudy {
  private static final Options LOGISTIC = Options.defaults().approx("logistic");
  private static final List<String> TARGETS = List.of("y", "rain");

  private SpaceTimeStudy() {}

  static void coverage(Runner runner) {
    SpaceTimeDesign design = new SpaceTimeDesign(runner.seed("space-time"), 1500);
    Table table =
        new Table(
            "Space and time, with clusters = \"auto\" (%d runs)".formatted(runner.runs()),
            "pattern",
            "model",
            "scheme",
            "y: SD",
            "mean SE",
            "coverage",
            "rain: SD",
            "mean SE",
            "coverage");
    long seed = runner.seed("space-time patterns");
    Simulation poisson = design.lasting(Clusters.poisson());
    Simulation lasting = design.lasting(Clusters.thomas(150, 0.03));
    rows(runner, table, design, "Poisson", run -> poisson.draw(seed, run));
    rows(runner, table, design, "lasting clusters", run -> lasting.draw(seed, run));
    rows(runner, table, design, "brief clusters", run -> design.brief(seed, run));
    runner.print(table);
  }

  private static void rows(
      Runner runner,
      Table table,
      SpaceTimeDesign design,
      String pattern,
      IntFunction<Events> draw) {
    for (List<String> setting :
        List.of(
            List.of("parametric", "logistic"),
            List.of("semiparametric", "logistic"),
            List.of("semiparametric", "exact"))) {
      Model model = design.model(setting.get(0).equals("parametric"));
      Options options = Options.defaults().approx(setting.get(1));
      List<List<Estimate>> runs =
          runner.each(
              pattern + setting,
              run -> estimates(model.options(runner.options(options, run)).fit(draw.apply(run))));
      Stream<String> figures = Stream.of(0, 1).flatMap(j -> figures(column(runs, j)));
      table.row(
          Stream.concat(Stream.of(pattern, setting.get(0), setting.get(1)), figures).toArray());
    }
  }

  private static List<Estimate> estimates(Fit fit) {
    return TARGETS.stream().map(name -> Estimate.of(fit, name, SpaceTimeDesign.EFFECT)).toList();
  }

  private static Summary column(List<List<Estimate>> runs, int j) {
    return new Summary(runs.stream().map(run -> run.get(j)).toList());
  }

  private static Stream<String> figures(Summary summary) {
    return Stream.of(
        Table.number(summary.sd(), 4),
        Table.number(summary.meanSe().value(), 4),
        summary.coverage95().format(1));
  }

  static void replicates(Runner runner) {
    SpaceTimeDesign design = new SpaceTimeDesign(runner.seed("space-time"), 200);
    Simulation simulation = design.lasting(Clusters.thomas(150, 0.03));
    Table table =
        new Table(
            "Replicates of a clustered pattern of 200 events (%d runs)".formatted(runner.runs()),
            "n",
            "√n × rMSE of y",
            "SD",
            "mean SE",
            "coverage");
    for (int n : List.of(1, 4, 16)) {
      String label = n + " replicates";
      List<List<Estimate>> runs =
          runner.each(
              label,
              run -> {
                List<Events> patterns =
                    IntStream.range(0, n)
                        .mapToObj(i -> simulation.draw(runner.seed(label), run * n + i))
                        .toList();
                Model model = design.model(true).options(runner.options(LOGISTIC, run));
                return estimates(model.fit(Events.replicates(patterns)));
              });
      Summary summary = column(runs, 0);
      table.row(
          Stream.concat(
                  Stream.of(n, summary.rmse().times(Math.sqrt(n)).format(4)), figures(summary))
              .toArray());
    }
    runner.print(table);
  }

  /**
   * The exact fit to the same events has no dummy noise, so the difference from it measures that.
   */
  static void dummies(Runner runner) {
    SpaceTimeDesign design = new SpaceTimeDesign(runner.seed("space-time"), 1500);
    Simulation simulation = design.lasting(Clusters.poisson());
    Model model = design.model(true);
    Table table =
        new Table(
            "Dummy processes, four points for each event (%d runs)".formatted(runner.runs()),
            "dummies",
            "variance of y added to the exact fit's, %",
            "reported SE² above the exact fit's, %",
            "SD",
            "mean SE",
            "coverage");
    for (String dummies : List.of("poisson", "stratified", "baseline", "pilot")) {
      List<List<Estimate>> runs =
          runner.each(
              dummies + " dummies",
              run -> {
                Events events = simulation.draw(runner.seed("dummies"), run);
                return Stream.of(LOGISTIC.dummies(dummies), Options.defaults())
                    .map(options -> model.options(runner.options(options.clusters("Poisson"), run)))
                    .map(chosen -> estimates(chosen.fit(events)).get(0))
                    .toList();
              });
      Figure added =
          Figure.mean(
              runs,
              run ->
                  100 * Math.pow((run.get(0).error() - run.get(1).error()) / run.get(1).se(), 2));
      Figure reported =
          Figure.mean(runs, run -> 100 * (Math.pow(run.get(0).se() / run.get(1).se(), 2) - 1));
      table.row(
          Stream.concat(
                  Stream.of(dummies, added.format(1), reported.format(1)), figures(column(runs, 0)))
              .toArray());
    }
    runner.print(table);
  }
}
