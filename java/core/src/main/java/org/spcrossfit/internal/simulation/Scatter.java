package org.spcrossfit.internal.simulation;

import java.util.Map;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.spcrossfit.internal.correlation.ClusterFit;

/** How far an offspring lies from its parent, in spatstat's parameters. */
final class Scatter {
  private Scatter() {}

  /** Draws distances for one of the Neyman-Scott families. */
  static ContinuousSampler distances(ClusterFit clusters, UniformRandomProvider random) {
    Map<String, Double> parameters = clusters.parameters();
    double scale = parameters.get("scale");
    return switch (clusters.family()) {
      case "Thomas" -> () -> scale * rayleigh(random);
      case "MatClust" -> () -> scale * Math.sqrt(random.nextDouble());
      case "Cauchy" -> () -> scale * Math.sqrt(Math.pow(1 - random.nextDouble(), -2) - 1);
      case "VarGamma" -> {
        // A Gaussian whose variance is gamma with shape ν + 1 and scale 2 scale².
        ContinuousSampler variance =
            AhrensDieterMarsagliaTsangGammaSampler.of(random, parameters.get("nu") + 1, 2);
        yield () -> scale * Math.sqrt(variance.sample()) * rayleigh(random);
      }
      default -> throw new IllegalArgumentException(clusters.family() + " has no parents");
    };
  }

  /** The length of a standard Gaussian vector in the plane. */
  private static double rayleigh(UniformRandomProvider random) {
    return Math.sqrt(-2 * Math.log(1 - random.nextDouble()));
  }
}
