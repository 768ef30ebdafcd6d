package org.spcrossfit.studies;

import java.util.List;
import java.util.stream.Stream;
import org.spcrossfit.Covariate;
import org.spcrossfit.Events;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.api.Options;

/**
 * Cross-fitted weighting and quasi-likelihood, on the small window of Guan, Jalilian and
 * Waagepetersen, with the nuisance 0.5 sin(2z) added. z is a field like the target, with
 * correlation 0.5.
 */
final class QuasiStudy {
  private static final Options DEFAULTS = Options.defaults();

  /** The last takes its weights from the true family, which no user knows. */
  private static final List<Options> METHODS =
      List.of(
          DEFAULTS,
          DEFAULTS.method("wcl"),
          DEFAULTS.method("ql"),
          DEFAULTS.method("ql").clusters("Thomas"));

  private QuasiStudy() {}

  static void run(Runner runner) {
    Table table =
        new Table(
            "Cross-fitted weighting and quasi-likelihood (%d runs)".formatted(runner.runs()),
            "κ",
            "ω",
            "slope",
            "WCL, MSE cut %",
            "QL, MSE cut %",
            "QL told the family, MSE cut %",
            "CL coverage",
            "WCL coverage",
            "QL coverage");
    for (Csv.Row setting : Csv.published("guan-table1-mse-reduction")) {
      if (setting.number("window_side") > 1) {
        continue;
      }
      List<String> names = Stream.of("kappa", "omega", "slope").map(setting::text).toList();
      String label = "with a nuisance, " + names;
      GuanDesign design =
          new GuanDesign(
              (int) setting.number("window_side"),
              setting.number("kappa"),
              setting.number("omega"));
      List<List<Estimate>> runs =
          runner.each(
              label, run -> once(runner, design, setting.number("slope"), runner.seed(label), run));
      Stream<String> cuts =
          Stream.of(1, 2, 3)
              .map(
                  m ->
                      Figure.reduction(runs, run -> loss(run.get(m)), run -> loss(run.get(0)))
                          .format(1));
      Stream<String> coverages =
          Stream.of(0, 1, 2)
              .map(
                  m ->
                      new Summary(runs.stream().map(run -> run.get(m)).toList())
                          .coverage95()
                          .format(1));
      table.row(Stream.of(names.stream(), cuts, coverages).flatMap(cells -> cells).toArray());
    }
    runner.print(table);
  }

  private static double loss(Estimate estimate) {
    return estimate.error() * estimate.error();
  }

  private static List<Estimate> once(
      Runner runner, GuanDesign design, double slope, long seed, int run) {
    Square square = design.square();
    Raster y = design.field(seed, 2 * run);
    Raster z =
        square.combine(y, design.field(seed, 2 * run + 1), (a, b) -> 0.5 * a + Math.sqrt(0.75) * b);
    Events events =
        design
            .draw(square.combine(y, z, (a, b) -> slope * a + 0.5 * Math.sin(2 * b)), seed, run)
            .events();
    Model model =
        Model.in(square.region()).target(Covariate.raster("y", y)).smooth(Covariate.raster("z", z));
    return METHODS.stream()
        .map(method -> runner.options(method, run))
        .map(options -> Estimate.of(model.options(options).fit(events), "y", slope))
        .toList();
  }
}
