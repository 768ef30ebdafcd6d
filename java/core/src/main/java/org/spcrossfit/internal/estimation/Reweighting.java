package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.nuisance.SplineSmoother;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Workers;

/**
 * Refits θ with a test function other than the score. The function is built from the full intensity
 * and applied to each fold's residuals, and is orthogonal to the nuisance's splines, and to
 * whatever the user's own learner can find.
 */
public final class Reweighting {
  /** The test function is rebuilt until θ moves by less than this squared, in standard errors. */
  private static final double SETTLED = 1e-4;

  /** Under "auto" a fit that has not settled by now has begun to cycle. Most need four rounds. */
  private static final int BOLD_ROUNDS = 15;

  /** The root mean square change of log λ in one short step. */
  private static final double LONGEST_STEP = 0.25;

  private final NuisanceFits nuisanceFits;
  private final SplineSmoother spline;
  private final Deconfounder deconfounder;
  private final boolean pool;
  private final int boldRounds;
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
      NuisanceFits nuisanceFits,
      SplineSmoother spline,
      Deconfounder deconfounder,
      boolean pool,
      Options options,
      Workers workers) {
    int most = options.maxIterations();
    boldRounds = Chosen.byScale(options) ? Math.min(most, BOLD_ROUNDS) : most;
    this.nuisanceFits = nuisanceFits;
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
        0,
        fit -> {
          double[] weight = weights(fit, excess);
          Projection projection = projection(fit, Matrices.product(weight, fit.mass()));
          return Arrays.stream(fit.efficient(workers))
              .map(column -> Matrices.product(weight, projection.apply(column)))
              .toArray(double[][]::new);
        });
  }

  static double[] weights(Linearisation fit, double excess) {
    return Arrays.stream(fit.lambda())
        .map(lambda -> lambda > 0 ? 1 / (1 + lambda * Math.max(0, excess)) : 0)
        .toArray();
  }

  Likelihood likelihood() {
    return nuisanceFits.likelihood();
  }

  /**
   * Solves with the test function that a fit gives, and builds it anew, until θ settles, which it
   * cannot in the first {@code roughRounds}.
   */
  Result iterate(Linearisation start, int roughRounds, Function<Linearisation, double[][]> build) {
    Linearisation fit = start;
    for (int round = 0; round < boldRounds; round++) {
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
      if (round >= roughRounds && size(step, test, next.fit()) < SETTLED) {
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
    int most = nuisanceFits.likelihood().maxIterations();
    double[] last = new double[start.mass().length];
    double pace = 1;
    for (int round = 0; round < most; round++) {
      double[][] test = build.apply(fit);
      double[] mass = fit.mass();
      double[] residual = fit.residual();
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
      fit = Linearisation.of(nuisanceFits, Matrices.plus(fit.theta(), share, step), workers);
    }
    throw Scoring.outOfSteps(most);
  }

  private Result deconfounded(Result result) {
    if (deconfounder == null) {
      return result;
    }
    Linearisation fit = result.fit();
    Deconfounder.Cleaned cleaned =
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
        Estimate.of(nuisanceFits, new EstimatingEquation(test, fit.mass()), pool, workers);
    return new Result(
        estimate, Linearisation.of(nuisanceFits, estimate.theta(), workers), test, List.of());
  }

  /** Removes what the splines explain under the given weights. */
  Projection projection(Linearisation fit, double[] weight) {
    if (spline == null) {
      return vector -> vector;
    }
    return spline
        .linearise(fit.theta(), fit.curve(), workers)
        .projection(weight, fit.dEta(workers), workers);
  }
}
