package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.correlation.ClusterEstimator;
import org.spcrossfit.internal.correlation.ClusterFit;
import org.spcrossfit.internal.correlation.PairOperator;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.nuisance.SplineSmoother;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Refits θ with a test function other than the score. The function is built from the full intensity
 * and applied to each fold's residuals, and is orthogonal to the nuisance's splines, and to
 * whatever the user's own learner can find.
 */
public final class Reweighting {
  /** The test function is rebuilt until θ moves by less than this squared, in standard errors. */
  private static final double SETTLED = 1e-4;

  /** Nearly every fit settles in a third as many. */
  private static final int BOLD_ROUNDS = 15;

  /** The root mean square change of log λ in one short step. */
  private static final double LONGEST_STEP = 0.25;

  private final Learned learned;
  private final SplineSmoother spline;
  private final Deconfounder deconfounder;
  private final boolean pool;
  private final Workers workers;

  /**
   * An estimate and the fit there.
   *
   * @param test the test function that it solves; null for the score
   * @param refits how the user's learner was refitted for each parameter; empty without one
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Result(
      Estimate estimate, Linearisation fit, double[][] test, List<Deconfounder.Refits> refits) {}

  /** {@code spline} is null with no nuisance, and {@code deconfounder} without a user's learner. */
  public Reweighting(
      Learned learned,
      SplineSmoother spline,
      Deconfounder deconfounder,
      boolean pool,
      Workers workers) {
    this.learned = learned;
    this.spline = spline;
    this.deconfounder = deconfounder;
    this.pool = pool;
    this.workers = workers;
  }

  /** The ordinary fit, from the estimate that maximises the objective. */
  public Result ordinary(Estimate estimate, Linearisation fit) {
    return deconfounded(new Result(estimate, fit, null, List.of()));
  }

  /** With the user's columns. */
  public Result given(double[][] columns, Linearisation start) {
    Projection projection = projection(start, start.mass());
    return deconfounded(
        solve(Arrays.stream(columns).map(projection::apply).toArray(double[][]::new), start));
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
          Projection projection = projection(fit, Matrices.product(weight, fit.mass()));
          return Arrays.stream(fit.efficient(workers))
              .map(column -> Matrices.product(weight, projection.apply(column)))
              .toArray(double[][]::new);
        });
  }

  /** Quasi-likelihood, with the pair correlation held at its preliminary estimate. */
  public Result quasi(PairOperator pairs, Options options, Linearisation start) {
    int first = keepsTotal(options) ? 1 : 0;
    int p = start.theta().length;
    int replicates = learned.likelihood().quadrature().events().replicates();
    QuasiWeights weights = new QuasiWeights(pairs, replicates, p - first, options.maxIterations());
    return iterate(
        start,
        fit -> {
          double[][] test = fit.efficient(workers);
          Projection projection = first > 0 ? centring(fit.mass()) : projection(fit, fit.mass());
          double[][] optimal =
              weights.of(Arrays.copyOfRange(test, first, p), fit.mass(), projection, workers);
          System.arraycopy(optimal, 0, test, first, optimal.length);
          return test;
        });
  }

  /**
   * The influence of a quasi-likelihood fit, allowing for its weights' dependence on θ. That makes
   * the equation's slope Σ φ ỹ μ (1 + Ẑ), where Ẑ is the best linear prediction of the clusters. Ẑ
   * has mean 0, but with a few dense clusters the slope may be far from its mean, and may change on
   * the way to the true θ. So the flatter of the observed and the expected slope is used.
   *
   * @param expected the influence under the expected slope
   */
  public double[][] cautiousInfluence(
      Result result, double[][] expected, PairOperator pairs, Options options) {
    Linearisation fit = result.fit();
    double[][] observed =
        fit.influence(result.test(), predictedCounts(pairs, options, fit), workers);
    return WiderInfluence.of(expected, observed, fit.mass(), workers);
  }

  /** μ (1 + Ẑ) on each row. */
  private double[] predictedCounts(PairOperator pairs, Options options, Linearisation fit) {
    Quadrature quadrature = learned.likelihood().quadrature();
    double[] mass = fit.mass();
    double[] counts = new double[mass.length];
    Arrays.stream(quadrature.eventCellRow()).forEach(row -> counts[row]++);
    double[][] relative = {new double[mass.length]};
    Arrays.setAll(relative[0], row -> mass[row] > 0 ? counts[row] / mass[row] - 1 : 0);
    Projection projection = keepsTotal(options) ? centring(mass) : projection(fit, mass);
    double[] noise =
        new QuasiWeights(pairs, quadrature.events().replicates(), 1, options.maxIterations())
            .of(relative, mass, projection, workers)[0];
    return Matrices.plus(counts, -1, Matrices.product(mass, noise));
  }

  /**
   * Whether the intercept keeps its ordinary equation, as it does inside a nuisance. The other
   * estimates are as efficient either way. Under a g with very wide clusters its optimal equation
   * rests on the window's edge, and has no root if the edge is empty.
   */
  private boolean keepsTotal(Options options) {
    Link link = learned.likelihood().link();
    return ClusterEstimator.onlyDescribes(options)
        && link.logLinear()
        && link.names().get(0).equals(Link.INTERCEPT);
  }

  private static Projection centring(double[] mass) {
    double total = Arrays.stream(mass).sum();
    return vector -> {
      double mean = Matrices.dot(vector, mass) / total;
      return Arrays.stream(vector).map(value -> value - mean).toArray();
    };
  }

  private Result iterate(Linearisation start, Function<Linearisation, double[][]> build) {
    Linearisation fit = start;
    int most = learned.likelihood().maxIterations();
    for (int round = 0; round < Math.min(most, BOLD_ROUNDS); round++) {
      double[][] test = build.apply(fit);
      Result next;
      try {
        next = solve(test, fit);
      } catch (SpcrossfitException e) {
        if (e.kind() != SpcrossfitException.Kind.CONVERGENCE) {
          throw e;
        }
        break;
      }
      double[] step = Matrices.plus(next.estimate().theta(), -1, fit.theta());
      if (size(step, test, next.fit()) < SETTLED) {
        return deconfounded(next);
      }
      fit = next.fit();
    }
    return deconfounded(creep(start, build));
  }

  /**
   * Seeks the same root by short steps, with a new test function after each. It is for weights that
   * change so fast with θ that solving with them held fixed overshoots, or finds no root.
   */
  private Result creep(Linearisation start, Function<Linearisation, double[][]> build) {
    Linearisation fit = start;
    int most = learned.likelihood().maxIterations();
    int[] counts = learned.likelihood().all().counts();
    double[] last = new double[counts.length];
    double pace = 1;
    for (int round = 0; round < most; round++) {
      double[][] test = build.apply(fit);
      double[] mass = fit.mass();
      double[] residual =
          IntStream.range(0, mass.length).mapToDouble(row -> counts[row] - mass[row]).toArray();
      double[] step =
          Arrays.stream(fit.influence(test, workers))
              .mapToDouble(h -> Matrices.dot(h, residual))
              .toArray();
      if (size(step, test, fit) < SETTLED) {
        return solve(test, fit);
      }
      double[] change = along(step, fit.efficient(workers));
      double[] weighted = Matrices.product(change, mass);
      // A turn means that the last step passed the root.
      pace = Matrices.dot(weighted, last) < 0 ? pace / 2 : Math.min(1, pace * 1.25);
      last = change;
      double length = Math.sqrt(Matrices.dot(weighted, change) / Arrays.stream(mass).sum());
      double share = pace * Math.min(1, LONGEST_STEP / length);
      fit = Linearisation.of(learned, Matrices.plus(fit.theta(), share, step), workers);
    }
    throw Scoring.outOfSteps(most);
  }

  private Result deconfounded(Result result) {
    if (deconfounder == null) {
      return result;
    }
    Linearisation fit = result.fit();
    Deconfounder.Result cleaned =
        deconfounder.apply(result.test(), fit, weight -> projection(fit, weight));
    Result solved = solve(cleaned.test(), fit);
    return new Result(solved.estimate(), solved.fit(), cleaned.test(), cleaned.refits());
  }

  /** δᵀUδ for the step δ, where the sensitivity U is close to the inverse variance. */
  private double size(double[] step, double[][] test, Linearisation fit) {
    double[] moved = Matrices.product(along(step, fit.efficient(workers)), fit.mass());
    return Math.abs(Matrices.dot(moved, along(step, test)));
  }

  /** Σ step × column. */
  private static double[] along(double[] step, double[][] columns) {
    double[] sum = new double[columns[0].length];
    for (int j = 0; j < step.length; j++) {
      Matrices.add(sum, step[j], columns[j]);
    }
    return sum;
  }

  private Result solve(double[][] test, Linearisation fit) {
    Estimate estimate =
        Estimate.of(learned, new EstimatingEquation(test, fit.mass()), pool, workers);
    return new Result(
        estimate, Linearisation.of(learned, estimate.theta(), workers), test, List.of());
  }

  private Projection projection(Linearisation fit, double[] weight) {
    if (spline == null) {
      return vector -> vector;
    }
    return spline
        .linearise(fit.theta(), fit.curve(), workers)
        .projection(weight, fit.dEta(workers), workers);
  }
}
