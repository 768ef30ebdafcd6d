package org.spcrossfit.studies;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Events;
import org.spcrossfit.Model;
import org.spcrossfit.RandomField;
import org.spcrossfit.Raster;
import org.spcrossfit.Region;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;

/**
 * Coverage of a real effect when the covariate stays fixed, and the clusters are of kinds that no
 * family has. Each pattern has about 1,000 events on the unit square.
 */
final class ScalesStudy {
  private static final double THETA = 0.3;
  private static final double EVENTS = 1000;
  private static final Square SQUARE = new Square(1);

  /** Draws the pattern of a run. */
  private interface Clustering {
    Events draw(long seed, int run);
  }

  private ScalesStudy() {}

  static void run(Runner runner) {
    Map<String, Raster> covariates = new LinkedHashMap<>();
    covariates.put("rough", SQUARE.fields(0.03).draw(runner.seed("rough"), 0));
    covariates.put("smooth", SQUARE.fields(0.3).draw(runner.seed("smooth"), 0));
    covariates.put("a trend in x", SQUARE.raster((x, y) -> Math.sqrt(12) * (x - 0.5)));
    Table table =
        new Table(
            "95%% coverage (mean SE / rMSE) with a fixed covariate (%d runs)"
                .formatted(runner.runs()),
            Stream.concat(Stream.of("clusters"), covariates.keySet().stream())
                .toArray(String[]::new));
    List<Double> coverages = new ArrayList<>();
    processes()
        .forEach(
            (name, maker) -> {
              List<String> cells = new ArrayList<>(List.of(name));
              covariates.forEach(
                  (kind, covariate) -> {
                    Summary summary = once(runner, name + ", " + kind, covariate, maker);
                    coverages.add(summary.coverage95().value());
                    cells.add(
                        "%s (%s)"
                            .formatted(
                                Table.number(summary.coverage95().value(), 1),
                                Table.number(
                                    summary.meanSe().value() / summary.rmse().value(), 2)));
                  });
              table.row(cells.toArray());
            });
    var all = coverages.stream().mapToDouble(c -> c).summaryStatistics();
    table.note(
        "The mean coverage is %s%%, and the lowest %s%%."
            .formatted(Table.number(all.getAverage(), 1), Table.number(all.getMin(), 1)));
    runner.print(table);
  }

  private static Summary once(
      Runner runner, String label, Raster covariate, Function<Raster, Clustering> maker) {
    double factor =
        EVENTS / Square.mean(SQUARE.raster((x, y) -> Math.exp(THETA * covariate.at(x, y))));
    Clustering process =
        maker.apply(SQUARE.raster((x, y) -> factor * Math.exp(THETA * covariate.at(x, y))));
    Model model = Model.in(SQUARE.region()).target(Covariate.raster("target", covariate));
    return new Summary(
        runner.each(
            label,
            run ->
                Estimate.of(
                    model
                        .options(runner.options(Options.defaults(), run))
                        .fit(process.draw(runner.seed(label), run)),
                    "target",
                    THETA)));
  }

  /** For each kind of clustering, its process with a given mean intensity. */
  private static Map<String, Function<Raster, Clustering>> processes() {
    Map<String, Function<Raster, Clustering>> all = new LinkedHashMap<>();
    all.put("Poisson", rate -> family(rate, Clusters.poisson()));
    all.put("Thomas", rate -> family(rate, Clusters.thomas(100, 0.02)));
    all.put("LGCP, range 0.05", rate -> family(rate, Clusters.lgcp(1, 0.05)));
    all.put("LGCP, range 0.15", rate -> family(rate, Clusters.lgcp(0.5, 0.15)));
    all.put("two scales", ScalesStudy::twoScales);
    all.put("anisotropic, 8 to 1", ScalesStudy::anisotropic);
    all.put("in half of the window", ScalesStudy::inHalf);
    return all;
  }

  private static Clustering family(Raster rate, Clusters clusters) {
    return Simulation.of(SQUARE.region(), rate).clusters(clusters)::draw;
  }

  /** Tight clumps, whose number follows a wide log-Gaussian field. */
  private static Clustering twoScales(Raster rate) {
    RandomField wide = SQUARE.fields(0.1);
    return (seed, run) -> {
      Raster field = wide.draw(seed, run);
      Raster varied = SQUARE.combine(rate, field, (mean, z) -> mean * Math.exp(0.6 * z - 0.18));
      return family(varied, Clusters.thomas(300, 0.004)).draw(seed, run);
    };
  }

  /** A Thomas process whose clusters are eight times as long along y as along x. */
  private static Clustering anisotropic(Raster rate) {
    double stretch = 8;
    Raster squeezed =
        Raster.of(
            0,
            0,
            rate.dx(),
            rate.dy() / stretch,
            rate.columns(),
            rate.rows(),
            Arrays.stream(rate.values()).map(v -> v * stretch).toArray());
    Simulation round =
        Simulation.of(Region.box(0, 0, 1, 1 / stretch), squeezed)
            .clusters(Clusters.thomas(100 * stretch, 0.01));
    return (seed, run) -> {
      Events events = round.draw(seed, run);
      return Events.of(events.x(), Arrays.stream(events.y()).map(y -> y * stretch).toArray());
    };
  }

  /** A Thomas process on the left, and a Poisson process on the right. */
  private static Clustering inHalf(Raster rate) {
    Simulation left =
        Simulation.of(Region.box(0, 0, 0.5, 1), rate).clusters(Clusters.thomas(100, 0.02));
    Simulation right = Simulation.of(Region.box(0.5, 0, 1, 1), rate);
    return (seed, run) -> {
      List<Events> halves = List.of(left.draw(seed, 2 * run), right.draw(seed, 2 * run + 1));
      return Events.of(
          halves.stream().flatMapToDouble(half -> Arrays.stream(half.x())).toArray(),
          halves.stream().flatMapToDouble(half -> Arrays.stream(half.y())).toArray());
    };
  }
}
