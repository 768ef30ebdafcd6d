package org.spcrossfit.studies;

import java.util.List;
import java.util.Map;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Fit;
import org.spcrossfit.Model;
import org.spcrossfit.RandomField;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;

/**
 * Coverage with all defaults when the kind of clustering is unknown. Every run has new fields, a
 * target that depends on the nuisance, and about 500 events on the unit square.
 */
final class AutoStudy {
  private static final double THETA = 0.5;
  private static final Square SQUARE = new Square(1);
  private static final List<Clusters> TRUTHS =
      List.of(
          Clusters.poisson(),
          Clusters.thomas(1000, 0.03),
          Clusters.thomas(100, 0.02),
          Clusters.thomas(25, 0.05),
          Clusters.of("Cauchy", Map.of("kappa", 50.0, "scale", 0.02)),
          Clusters.lgcp(0.3, 0.1),
          Clusters.lgcp(1, 0.05),
          Clusters.lgcp(1, 0.15));

  private AutoStudy() {}

  static void run(Runner runner) {
    Table table =
        new Table(
            "clusters = \"auto\" (%d runs)".formatted(runner.runs()),
            "truth",
            "fields' scale",
            "rMSE",
            "mean SE",
            "95% coverage");
    for (Clusters truth : TRUTHS) {
      for (double scale : new double[] {0.05, 0.2}) {
        String label = truth + ", fields " + scale;
        RandomField fields = SQUARE.fields(scale);
        Summary summary =
            new Summary(runner.each(label, run -> once(runner, label, fields, truth, run)));
        table.row(
            truth,
            scale,
            summary.rmse().format(4),
            summary.meanSe().format(4),
            summary.coverage95().format(1));
      }
    }
    runner.print(table);
  }

  private static Estimate once(
      Runner runner, String label, RandomField fields, Clusters truth, int run) {
    long seed = runner.seed(label);
    Raster z = fields.draw(seed, 2 * run);
    Raster y = SQUARE.combine(z, fields.draw(seed, 2 * run + 1), (a, b) -> 0.6 * a + 0.8 * b);
    Raster shape = SQUARE.combine(y, z, (a, b) -> Math.exp(THETA * a + 0.5 * Math.sin(1.5 * b)));
    double factor = 500 / Square.mean(shape);
    Raster intensity = SQUARE.raster((u, v) -> factor * shape.at(u, v));
    Fit fit =
        Model.in(SQUARE.region())
            .target(Covariate.raster("target", y))
            .smooth(Covariate.raster("z", z))
            .options(runner.options(Options.defaults(), run))
            .fit(Simulation.of(SQUARE.region(), intensity).clusters(truth).draw(seed, run));
    return Estimate.of(fit, "target", THETA);
  }
}
