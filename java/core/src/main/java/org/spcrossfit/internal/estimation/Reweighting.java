package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.function.Function;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.correlation.ClusterFit;
import org.spcrossfit.internal.correlation.PairOperator;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.nuisance.SplineSmoother;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Refits θ with a test function other than the score. The function is built from the full intensity
 * and applied to each fold's residuals, and is orthogonal to the nuisance's splines.
 */
public final class Reweighting {
  /** The test function is rebuilt until θ moves by less than this squared, in standard errors. */
  private static final double SETTLED = 1e-4;

  private final Learned learned;
  private final SplineSmoother spline;
  private final boolean pool;
  private final Workers workers;

  /** An estimate, the fit there, and the test function that it solves; null for the score. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Result(Estimate estimate, Linearisation fit, double[][] test) {}

  /** {@code spline} is null with no nuisance. */
  public Reweighting(Learned learned, SplineSmoother spline, boolean pool, Workers workers) {
    this.learned = learned;
    this.spline = spline;
    this.pool = pool;
    this.workers = workers;
  }

  /** With the user's columns. */
  public Result given(double[][] columns, Linearisation start) {
    Projection projection = projection(start, start.mass());
    return solve(Arrays.stream(columns).map(projection::apply).toArray(double[][]::new), start);
  }

  /** Weighted composite likelihood: each place has the weight 1 / (1 + λA). */
  public Result weighted(ClusterFit clusters, Options options, Linearisation start) {
    double excess = PairOperator.excessIntegral(clusters, options.taper());
    return iterate(
        start,
        fit -> {
          double[] weight =
              Arrays.stream(fit.lambda())
                  .map(lambda -> lambda > 0 ? 1 / (1 + lambda * Math.max(0, excess)) : 0)
                  .toArray();
          Projection projection = projection(fit, times(weight, fit.mass()));
          return Arrays.stream(fit.efficient(workers))
              .map(column -> times(weight, projection.apply(column)))
              .toArray(double[][]::new);
        });
  }

  /** Quasi-likelihood, with the pair correlation held at its preliminary estimate. */
  public Result quasi(ClusterFit clusters, Options options, Linearisation start) {
    Quadrature quadrature = learned.likelihood().quadrature();
    QuasiWeights weights =
        new QuasiWeights(
            PairOperator.of(quadrature, clusters, options.taper(), options.workingGrid(), workers),
            quadrature.events().replicates(),
            start.theta().length,
            options.maxIterations());
    return iterate(
        start,
        fit ->
            weights.of(fit.efficient(workers), fit.mass(), projection(fit, fit.mass()), workers));
  }

  private Result iterate(Linearisation start, Function<Linearisation, double[][]> build) {
    Linearisation fit = start;
    int most = learned.likelihood().maxIterations();
    for (int round = 0; round < most; round++) {
      Result next = solve(build.apply(fit), fit);
      if (change(fit, next) < SETTLED) {
        return next;
      }
      fit = next.fit();
    }
    throw Scoring.outOfSteps(most);
  }

  /** δᵀUδ for the step δ, where the sensitivity U is close to the inverse variance. */
  private double change(Linearisation before, Result after) {
    double[] step = Matrices.plus(after.estimate().theta(), -1, before.theta());
    double[][] efficient = after.fit().efficient(workers);
    double[] mass = after.fit().mass();
    double sum = 0;
    for (int row = 0; row < mass.length; row++) {
      double tested = 0;
      double moved = 0;
      for (int j = 0; j < step.length; j++) {
        tested += step[j] * after.test()[j][row];
        moved += step[j] * efficient[j][row];
      }
      sum += mass[row] * tested * moved;
    }
    return Math.abs(sum);
  }

  private Result solve(double[][] test, Linearisation fit) {
    Estimate estimate =
        Estimate.of(learned, new EstimatingEquation(test, fit.mass()), pool, workers);
    return new Result(estimate, Linearisation.of(learned, estimate.theta(), workers), test);
  }

  private Projection projection(Linearisation fit, double[] weight) {
    if (spline == null) {
      return vector -> vector;
    }
    return spline
        .linearise(fit.theta(), fit.curve(), workers)
        .projection(weight, fit.dEta(workers), workers);
  }

  private static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    Arrays.setAll(product, row -> a[row] * b[row]);
    return product;
  }
}
