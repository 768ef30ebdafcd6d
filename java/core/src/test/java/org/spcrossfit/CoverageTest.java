package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;

/** A short version of the coverage studies. It fails if the variance loses its clustering term. */
class CoverageTest {
  private static final int RUNS = 150;
  private static final double THETA = 0.3;

  private static List<Fit> fits(Clusters truth, Options options) {
    Region square = Region.box(0, 0, 1, 1);
    RandomField fields = RandomField.exponential(square, 30, 30, 1, 0.1);
    Raster target = fields.draw(1, 0);
    Raster nuisance = fields.draw(1, 1);
    double[] y = target.values();
    double[] z = nuisance.values();
    double[] rate = new double[y.length];
    Arrays.setAll(rate, i -> 400 * Math.exp(THETA * y[i] - 0.2 * z[i] * z[i]));
    Simulation process =
        Simulation.of(square, Raster.of(0, 0, 1.0 / 30, 1.0 / 30, 30, 30, rate)).clusters(truth);
    Model model =
        Model.in(square)
            .target(Covariate.raster("target", target))
            .smooth(Covariate.raster("nuisance", nuisance));
    return IntStream.range(0, RUNS)
        .parallel()
        .mapToObj(run -> model.options(options.seed(run).threads(1)).fit(process.draw(1, run)))
        .toList();
  }

  private static double coverage(List<Fit> fits) {
    return fits.stream().filter(fit -> fit.confint("target", 0.95).contains(THETA)).count()
        / (double) RUNS;
  }

  /** Both limits are three Monte Carlo standard errors. */
  private static void assertHonest(List<Fit> fits) {
    assertTrue(coverage(fits) >= 0.95 - 3 * Math.sqrt(0.95 * 0.05 / RUNS), "" + coverage(fits));
    double se = fits.stream().mapToDouble(fit -> fit.se("target")).sum() / RUNS;
    double mse = fits.stream().mapToDouble(f -> Math.pow(f.coef("target") - THETA, 2)).sum() / RUNS;
    assertEquals(1, se / Math.sqrt(mse), 3 / Math.sqrt(2 * RUNS));
  }

  @Test
  void theDefaultCoversUnderClusteringWherePoissonIntervalsDoNot() {
    Clusters truth = Clusters.thomas(40, 0.03);
    assertHonest(fits(truth, Options.defaults()));
    assertTrue(coverage(fits(truth, Options.defaults().clusters("Poisson"))) < 0.8);
  }

  @Test
  void theDefaultIsNotInflatedWithoutClustering() {
    assertHonest(fits(Clusters.poisson(), Options.defaults()));
  }
}
