package org.spcrossfit.benchmarks;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.contrast.ClusterEstimator;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pipeline.FitResult;
import org.spcrossfit.internal.pipeline.Fitter;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Quadrature;

/** The stages that a fit or a study spends its time in, each alone, and then a whole fit. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class Kernels {
  private static final Options DEFAULTS = Options.defaults();

  /** With no clusters to fit, a fit is its passes over the likelihood and the smoother. */
  private static final Options POISSON = DEFAULTS.clusters("Poisson");

  @Benchmark
  public Quadrature clipAndCount(Forest forest) {
    return new Discretiser(forest.domain, DEFAULTS, forest.workers).exact(forest.events, false);
  }

  @Benchmark
  public FitResult likelihood(Forest forest) {
    return Fitter.fit(forest.job(false, POISSON), forest.workers);
  }

  @Benchmark
  public FitResult splineCrossFit(Forest forest) {
    return Fitter.fit(forest.job(true, POISSON), forest.workers);
  }

  @Benchmark
  public FitResult kernelCrossFit(Forest forest) {
    return Fitter.fit(forest.job(true, POISSON.learner(Learner.kernel())), forest.workers);
  }

  @Benchmark
  public ClusterFit minimumContrast(Forest forest) {
    return ClusterEstimator.estimate(
        forest.quadrature, forest.mass, forest.atEvents, DEFAULTS, forest.workers);
  }

  @Benchmark
  public Sandwich.Covariance sandwich(Forest forest) {
    return new Sandwich(
            forest.quadrature, forest.mass, forest.clusters, null, DEFAULTS, forest.workers)
        .covariance(forest.influence);
  }

  /** The product in each of quasi-likelihood's conjugate-gradient steps. */
  @Benchmark
  public double[] pairProduct(Forest forest) {
    double[] product = new double[forest.mass.length];
    forest.pairs.apply(forest.mass, product);
    return product;
  }

  @Benchmark
  public double[] gaussianField(Forest forest) {
    return forest.field.draw(2, 0);
  }

  @Benchmark
  public Points thomasPattern(Forest forest) {
    return forest.simulator.draw(2, 0);
  }

  @Benchmark
  public FitResult wholeFit(Forest forest) {
    return Fitter.fit(forest.job(true, DEFAULTS), forest.workers);
  }
}
