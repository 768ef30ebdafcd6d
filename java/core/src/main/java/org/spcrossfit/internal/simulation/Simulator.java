package org.spcrossfit.internal.simulation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Memory;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/**
 * Draws patterns with a given mean intensity and pair correlation. It is set up once, and any
 * thread may then draw from it. A pattern depends only on its seed and its number.
 */
public final class Simulator {
  private static final int MOST_PATTERNS = 1_000_000;
  private static final double MOST_EVENTS = 1e9;

  /** Three coordinates, held twice while the patterns are gathered. */
  private static final double BYTES_PER_EVENT = 48;

  private final MeanIntensity intensity;
  private final PointProcess process;
  private final double expectedCount;
  private final Workers workers;

  private Simulator(MeanIntensity intensity, PointProcess process, Workers workers) {
    this.intensity = intensity;
    this.process = process;
    this.expectedCount = intensity.expectedCount();
    this.workers = workers;
    requireRoom(1);
  }

  public static Simulator poisson(MeanIntensity intensity, Workers workers) {
    return new Simulator(
        intensity, new PoissonProcess(intensity, intensity.grid(), workers), workers);
  }

  /** The process of a cluster family, or a Poisson process if g is 1. */
  public static Simulator of(MeanIntensity intensity, ClusterFit clusters, Workers workers) {
    if (!clusters.clustered()) {
      return poisson(intensity, workers);
    }
    if (clusters.components().isEmpty()) {
      throw input(
          "A known pcf does not define a process to simulate from. Refit with a family in"
              + " clusters in place of pcf.");
    }
    PointProcess process =
        clusters.isLogGaussian()
            ? new LogGaussianProcess(intensity, clusters, workers)
            : new ClusterProcess(intensity, clusters, workers);
    return new Simulator(intensity, process, workers);
  }

  /**
   * One replicate of a fitted model. Its intensity is averaged over each pixel of the grid.
   *
   * @param mass each row's weight times its fitted intensity
   */
  public static Simulator fromFit(
      Quadrature exact, double[] mass, ClusterFit clusters, Options options, Workers workers) {
    return of(MeanIntensity.fitted(exact, mass), clusters, workers.withThreads(options.threads()));
  }

  /** Pattern number {@code index}. */
  public Points draw(long seed, int index) {
    boolean timed = intensity.period() != null;
    DoubleStream.Builder xs = DoubleStream.builder();
    DoubleStream.Builder ys = DoubleStream.builder();
    DoubleStream.Builder ts = DoubleStream.builder();
    process.draw(
        Streams.of(seed, "simulate", index),
        (x, y, t) -> {
          xs.add(x);
          ys.add(y);
          if (timed) {
            ts.add(t);
          }
        });
    return new Points(
        xs.build().toArray(), ys.build().toArray(), timed ? ts.build().toArray() : null, null, 1);
  }

  /** The first {@code count} patterns, drawn in parallel. */
  public List<Points> draws(long seed, int count) {
    if (count < 1 || count > MOST_PATTERNS) {
      throw input("nsim must be between 1 and %d, but is %d.", MOST_PATTERNS, count);
    }
    requireRoom(count);
    AtomicInteger done = new AtomicInteger();
    return workers.map(
        count,
        index -> {
          Points pattern = draw(seed, index);
          workers.report("simulating", (double) done.incrementAndGet() / count);
          return pattern;
        });
  }

  /** Where the patterns fall short of what was asked for. */
  public List<String> warnings() {
    return Stream.concat(intensity.warnings().stream(), process.warnings().stream()).toList();
  }

  private void requireRoom(int count) {
    if (!(expectedCount * count <= MOST_EVENTS)) {
      throw input(
          "This simulation would have about %.3g events, and the limit is %.0e. Check that the"
              + " intensity is in events per unit of area.",
          expectedCount * count, MOST_EVENTS);
    }
    Memory.require(BYTES_PER_EVENT * expectedCount * count, "This simulation");
  }
}
