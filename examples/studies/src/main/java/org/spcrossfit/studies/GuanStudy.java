package org.spcrossfit.studies;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.spcrossfit.Covariate;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.api.Options;

/** Table 1 of Guan, Jalilian and Waagepetersen: what weighting and quasi-likelihood gain. */
final class GuanStudy {
  /** As in the paper: a Thomas process by the plain contrast, and a taper. */
  private static final Options OPTIONS = Options.defaults().clusters("Thomas").pcfCorrection(false);

  private static final double TAPER = 0.01;
  private static final int CL = 0;
  private static final int WCL = 1;
  private static final int QL = 2;

  /** One fit's squared errors. */
  private record Loss(double intercept, double slope) {
    double summed() {
      return intercept + slope;
    }
  }

  private GuanStudy() {}

  static void run(Runner runner) {
    Table table =
        new Table(
            "Reduction in MSE against composite likelihood, in %% (%d runs)"
                .formatted(runner.runs()),
            "κ",
            "ω",
            "side",
            "slope",
            "WCL published",
            "WCL slope",
            "WCL summed",
            "QL published",
            "QL slope",
            "QL summed");
    for (Csv.Row paper : Csv.published("guan-table1-mse-reduction")) {
      List<String> setting =
          Stream.of("kappa", "omega", "window_side", "slope").map(paper::text).toList();
      String label = "kappa, omega, side, slope = " + setting;
      GuanDesign design =
          new GuanDesign(
              (int) paper.number("window_side"), paper.number("kappa"), paper.number("omega"));
      List<List<Loss>> runs =
          runner.each(label, run -> once(runner, design, paper.number("slope"), label, run));
      Stream<String> figures =
          Stream.of(
              paper.text("wcl_percent"),
              reduction(runs, WCL, Loss::slope),
              reduction(runs, WCL, Loss::summed),
              paper.text("ql_percent"),
              reduction(runs, QL, Loss::slope),
              reduction(runs, QL, Loss::summed));
      table.row(Stream.concat(setting.stream(), figures).toArray());
    }
    runner.print(table);
  }

  private static String reduction(List<List<Loss>> runs, int method, ToDoubleFunction<Loss> loss) {
    return Figure.reduction(
            runs,
            run -> loss.applyAsDouble(run.get(method)),
            run -> loss.applyAsDouble(run.get(CL)))
        .format(1);
  }

  private static List<Loss> once(
      Runner runner, GuanDesign design, double slope, String label, int run) {
    long seed = runner.seed(label);
    Raster z = design.field(seed, run);
    GuanDesign.Draw draw =
        design.draw(design.square().raster((x, y) -> slope * z.at(x, y)), seed, run);
    Model model = Model.in(design.square().region()).target(Covariate.raster("z", z));
    // The composite likelihood estimate does not depend on the clusters, so none are fitted.
    return Stream.of(
            OPTIONS.clusters("Poisson"),
            OPTIONS.method("wcl").taper(TAPER),
            OPTIONS.method("ql").taper(TAPER))
        .map(options -> model.options(runner.options(options, run)).fit(draw.events()).coef())
        .map(b -> new Loss(Math.pow(b[0] - draw.intercept(), 2), Math.pow(b[1] - slope, 2)))
        .toList();
  }
}
