package org.spcrossfit.studies;

import java.util.List;
import org.spcrossfit.Covariate;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;

/**
 * A nuisance that REML may take for a line, η = 0.3 z - c z², beside a target that is 0.5 z² plus a
 * second field. What the smoothing takes out of η can then pass for the target's effect.
 */
final class CurvatureStudy {
  private static final double THETA = 0.3;
  private static final Square SQUARE = new Square(1);

  private CurvatureStudy() {}

  static void run(Runner runner) {
    long seed = runner.seed("curvature fields");
    Raster z = SQUARE.fields(0.05).draw(seed, 0);
    Raster y = SQUARE.combine(z, SQUARE.fields(0.05).draw(seed, 1), (a, b) -> 0.5 * a * a + b);
    Model model =
        Model.in(SQUARE.region()).target(Covariate.raster("y", y)).smooth(Covariate.raster("z", z));
    Table table =
        new Table(
            "A nuisance that is nearly a line (%d runs)".formatted(runner.runs()),
            "c",
            "folds",
            "bias / SD",
            "SD",
            "mean SE",
            "95% coverage");
    for (double c : List.of(0.0, 0.04, 0.07, 0.15)) {
      Raster intensity =
          SQUARE.combine(y, z, (a, b) -> 500 * Math.exp(THETA * a + 0.3 * b - c * b * b));
      Simulation simulation = Simulation.of(SQUARE.region(), intensity);
      long patterns = runner.seed("curvature " + c);
      for (int folds : List.of(5, 1)) {
        Options options = Options.defaults().clusters("Poisson").folds(folds);
        Summary summary =
            new Summary(
                runner.each(
                    "c = %s, %d folds".formatted(c, folds),
                    run ->
                        Estimate.of(
                            model
                                .options(runner.options(options, run))
                                .fit(simulation.draw(patterns, run)),
                            "y",
                            THETA)));
        table.row(
            c,
            folds,
            summary.bias().times(1 / summary.sd()).format(2),
            Table.number(summary.sd(), 4),
            Table.number(summary.meanSe().value(), 4),
            summary.coverage95().format(1));
      }
    }
    runner.print(table);
  }
}
