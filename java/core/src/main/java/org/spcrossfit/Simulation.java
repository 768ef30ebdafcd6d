package org.spcrossfit;

import java.util.List;
import org.spcrossfit.internal.simulation.MeanIntensity;
import org.spcrossfit.internal.simulation.Simulator;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/** A point process to draw from. It is Poisson until {@link #clusters} says otherwise. */
public final class Simulation {
  private final MeanIntensity intensity;
  private final Clusters clusters;
  private final Lazy<Simulator> simulator;

  private Simulation(MeanIntensity intensity, Clusters clusters) {
    this.intensity = intensity;
    this.clusters = clusters;
    this.simulator = Lazy.of(() -> Simulator.of(intensity, clusters.fit, new Workers(0)));
  }

  /** A process with a constant mean number of events for unit area. */
  public static Simulation of(Region region, double intensity) {
    return new Simulation(MeanIntensity.constant(region.window, intensity), Clusters.poisson());
  }

  /** A process whose mean intensity is a raster. */
  public static Simulation of(Region region, Raster intensity) {
    return new Simulation(
        MeanIntensity.raster(region.window, intensity.grid, intensity.values), Clusters.poisson());
  }

  /** In space and time: the intensity is multiplied by a factor from each break to the next. */
  public Simulation during(double[] breaks, double[] factors) {
    return new Simulation(intensity.during(breaks.clone(), factors.clone()), clusters);
  }

  /** With this clustering and the same mean intensity. */
  public Simulation clusters(Clusters value) {
    return new Simulation(intensity, value);
  }

  /** Pattern number {@code index} of a seed. Each can be drawn alone, on any thread. */
  public Events draw(long seed, int index) {
    return new Events(simulator.get().draw(seed, index));
  }

  /** Where the draws only approximate the process. */
  public List<String> warnings() {
    return List.copyOf(simulator.get().warnings());
  }
}
