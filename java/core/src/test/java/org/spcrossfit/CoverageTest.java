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

  private static Raster raster(double[] values) {
    return Raster.of(0, 0, 1.0 / 30, 1.0 / 30, 30, 30, values);
  }

  private static List<Fit> fits(Clusters truth, Options options) {
    return fits(truth, options, 0, 0.2);
  }

  /** The target holds {@code confounding} × z², and η is -{@code curvature} × z². */
  private static List<Fit> fits(
      Clusters truth, Options options, double confounding, double curvature) {
    Region square = Region.box(0, 0, 1, 1);
    RandomField fields = RandomField.exponential(square, 30, 30, 1, 0.1);
    Raster nuisance = fields.draw(1, 1);
    double[] z = nuisance.values();
    double[] y = fields.draw(1, 0).values();
    Arrays.setAll(y, i -> y[i] + confounding * z[i] * z[i]);
    Raster target = raster(y);
    double[] rate = new double[y.length];
    Arrays.setAll(rate, i -> 400 * Math.exp(THETA * y[i] - curvature * z[i] * z[i]));
    Simulation process = Simulation.of(square, raster(rate)).clusters(truth);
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

  /** REML often takes this η for a line, and its curvature then passes for the target's effect. */
  @Test
  void crossFittingRemovesTheBiasThatSmoothingLeaves() {
    Options options = Options.defaults().clusters("Poisson");
    List<Fit> crossFitted = fits(Clusters.poisson(), options, 1, 0.05);
    assertHonest(crossFitted);
    assertEquals(0, biasInMonteCarloErrors(crossFitted), 3);
    assertTrue(biasInMonteCarloErrors(fits(Clusters.poisson(), options.folds(1), 1, 0.05)) < -3);
  }

  private static double biasInMonteCarloErrors(List<Fit> fits) {
    return fits.stream().mapToDouble(f -> (f.coef("target") - THETA) / f.se("target")).sum()
        / Math.sqrt(RUNS);
  }

  @Test
  void theDefaultIsNotInflatedWithoutClustering() {
    assertHonest(fits(Clusters.poisson(), Options.defaults()));
  }
}
