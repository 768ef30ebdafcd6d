package org.spcrossfit.studies;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Events;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;

/**
 * The unit square over 100 days. log λ is 0.3 y + 0.3 rain - 0.15 z² + 0.5 cos(2πt / 50), plus the
 * log of a population that peaks in a town. y follows z², and the daily rain follows the season.
 */
final class SpaceTimeDesign {
  static final double EFFECT = 0.3;
  private static final int DAYS = 100;
  private static final double SEASON = 50;
  private static final Square SQUARE = new Square(1);
  private static final double[] BREAKS = IntStream.rangeClosed(0, DAYS).asDoubleStream().toArray();

  private final Raster y;
  private final Raster z;
  private final Raster logPopulation =
      SQUARE.raster(
          (u, v) -> Math.log(1 + 8 * Math.exp(-Math.pow(Math.hypot(u - 0.3, v - 0.6) / 0.2, 2))));
  private final double[] season = new double[DAYS];
  private final double[] rain = new double[DAYS];
  private final Raster inSpace;
  private final double[] inTime = new double[DAYS];

  SpaceTimeDesign(long seed, double events) {
    z = SQUARE.fields(0.05).draw(seed, 0);
    y = SQUARE.combine(z, SQUARE.fields(0.05).draw(seed, 1), (a, b) -> 0.4 * a * a + b);
    SplittableRandom random = new SplittableRandom(seed);
    double weather = random.nextGaussian();
    for (int day = 0; day < DAYS; day++) {
      weather = 0.6 * weather + 0.8 * random.nextGaussian();
      season[day] = Math.cos(2 * Math.PI * (day + 0.5) / SEASON);
      rain[day] = weather + 0.7 * season[day];
      inTime[day] = Math.exp(EFFECT * rain[day] + 0.5 * season[day]);
    }
    Raster shape =
        SQUARE.raster(
            (u, v) ->
                Math.exp(
                    EFFECT * y.at(u, v) - 0.15 * Math.pow(z.at(u, v), 2) + logPopulation.at(u, v)));
    double factor = events / Square.mean(shape) / Arrays.stream(inTime).sum();
    inSpace = SQUARE.raster((u, v) -> factor * shape.at(u, v));
  }

  /** The true form, or smooths of z and of the season. */
  Model model(boolean parametric) {
    Covariate nuisance = Covariate.raster("z", z);
    Model model =
        Model.in(SQUARE.region())
            .period(0, DAYS)
            .target(Covariate.raster("y", y))
            .target(Covariate.table("rain", BREAKS, rain))
            .offset(Covariate.raster("population", logPopulation));
    return parametric
        ? model
            .target(nuisance.map("z²", v -> v * v))
            .target(Covariate.table("season", BREAKS, season))
        : model.smooth(nuisance).cyclic(Covariate.t(), SEASON);
  }

  /** Poisson, or with clusters that stay for the whole period. */
  Simulation lasting(Clusters clusters) {
    return Simulation.of(SQUARE.region(), inSpace).during(BREAKS, inTime).clusters(clusters);
  }

  /**
   * Clusters that come and go: 6 parents a day, with Gaussian offspring of deviation 0.03 in space
   * and 2 days in time. No fitted family has this form in time.
   */
  Events brief(long seed, int run) {
    SplittableRandom random = new SplittableRandom(seed + run);
    double parents = 6;
    double most =
        Arrays.stream(inSpace.values()).max().orElseThrow()
            * Arrays.stream(inTime).max().orElseThrow();
    List<double[]> kept = new ArrayList<>();
    double side = 1.3;
    for (double t = -10; (t += random.nextExponential() / (parents * side * side)) < DAYS + 10; ) {
      double[] parent = {random.nextDouble(-0.15, 1.15), random.nextDouble(-0.15, 1.15), t};
      for (double left = most / parents; (left -= random.nextExponential()) > 0; ) {
        double u = random.nextGaussian(parent[0], 0.03);
        double v = random.nextGaussian(parent[1], 0.03);
        double when = random.nextGaussian(parent[2], 2);
        boolean inside = Math.min(u, v) > 0 && Math.max(u, v) < 1 && when > 0 && when < DAYS;
        if (inside && random.nextDouble(most) < inSpace.at(u, v) * inTime[(int) when]) {
          kept.add(new double[] {u, v, when});
        }
      }
    }
    return Events.of(column(kept, 0), column(kept, 1), column(kept, 2));
  }

  private static double[] column(List<double[]> points, int k) {
    return points.stream().mapToDouble(point -> point[k]).toArray();
  }
}
