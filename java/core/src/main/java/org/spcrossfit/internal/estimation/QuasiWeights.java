package org.spcrossfit.internal.estimation;

import static org.spcrossfit.api.SpcrossfitException.convergence;

import java.util.Arrays;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Finds the weights that make quasi-likelihood's intervals as narrow as the clustering allows.
 *
 * <p>The optimal test function of Guan, Jalilian and Waagepetersen: φ + Cμφ = y, where C is g - 1.
 *
 * <p>With a nuisance, φ = Rψ and ψ + CμRψ = y, where R removes what the splines explain. That is
 * the quasi-score with the splines as penalised columns, at the cost of one column. The operator is
 * symmetric in the product aᵀμRb, so conjugate gradients apply.
 */
final class QuasiWeights {
  /** Any φ gives an unbiased equation, and its error costs efficiency only in second order. */
  private static final double TOLERANCE = 1e-4;

  private static final double FIRST_TOLERANCE = 1e-2;

  /** The rounds in which the tolerance is still wider than at last. */
  static final int ROUGH_ROUNDS = 2;

  private static final int STEPS_PER_ITERATION = 10;

  private final PairOperator pairs;
  private final int replicates;
  private final int mostSteps;

  /** The last ψ of each column, where the next solve starts. */
  private final double[][] solutions;

  QuasiWeights(PairOperator pairs, int replicates, int columns, int maxIterations) {
    this.pairs = pairs;
    this.replicates = replicates;
    mostSteps = STEPS_PER_ITERATION * maxIterations;
    solutions = new double[columns][];
  }

  double[][] of(double[][] columns, double[] mass, Projection projection, Workers workers) {
    return of(columns, mass, projection, TOLERANCE, workers);
  }

  /**
   * For the rounds of a fit. In the first, θ is still far from where it will settle, and rough
   * weights will do.
   */
  double[][] inRound(
      int round, double[][] columns, double[] mass, Projection projection, Workers workers) {
    return of(
        columns,
        mass,
        projection,
        Math.max(TOLERANCE, FIRST_TOLERANCE * Math.pow(0.1, round)),
        workers);
  }

  private double[][] of(
      double[][] columns, double[] mass, Projection projection, double tolerance, Workers workers) {
    return workers
        .map(columns.length, j -> solve(j, columns[j], mass, projection, tolerance, workers))
        .toArray(double[][]::new);
  }

  /** μ (1 + Ẑ) on each row, where Ẑ is the best linear prediction of the clusters. */
  double[] predictedCounts(
      Quadrature quadrature, double[] mass, Projection projection, Workers workers) {
    double[] counts = new double[mass.length];
    Arrays.stream(quadrature.eventCellRow()).forEach(row -> counts[row]++);
    double[][] relative = {new double[mass.length]};
    Arrays.setAll(relative[0], row -> mass[row] > 0 ? counts[row] / mass[row] - 1 : 0);
    double[] noise = of(relative, mass, projection, workers)[0];
    return Matrices.plus(counts, -1, Matrices.product(mass, noise));
  }

  private double[] solve(
      int j, double[] y, double[] mass, Projection projection, double tolerance, Workers workers) {
    double[] scratch = new double[y.length];
    double[] image = new double[y.length];
    double[] psi = solutions[j] == null ? new double[y.length] : solutions[j];
    double[] residual = y.clone();
    if (solutions[j] != null) {
      operate(psi, projection.apply(psi), mass, scratch, image);
      Matrices.add(residual, -1, image);
    }
    double goal = tolerance * tolerance * product(y, projection.apply(y), mass);
    double[] direction = residual.clone();
    double[] projected = projection.apply(residual).clone();
    double size = product(residual, projected, mass);
    for (int step = 0; size > goal; step++) {
      workers.checkpoint();
      operate(direction, projected, mass, scratch, image);
      double curvature = product(image, projected, mass);
      if (step == mostSteps || !(curvature > 0)) {
        throw convergence(
            "The quasi-likelihood weights did not converge %s.",
            curvature > 0
                ? "in " + step + " steps. Raise max_iterations, or use a coarser working_grid"
                : "because the pair correlation, as tapered, is not a valid covariance. Use a"
                    + " smaller taper or none, or method = \"wcl\"");
      }
      Matrices.add(psi, size / curvature, direction);
      Matrices.add(residual, -size / curvature, image);
      double[] projectedResidual = projection.apply(residual);
      double next = product(residual, projectedResidual, mass);
      for (int row = 0; row < y.length; row++) {
        direction[row] = residual[row] + next / size * direction[row];
        projected[row] = projectedResidual[row] + next / size * projected[row];
      }
      size = next;
    }
    solutions[j] = psi;
    return Matrices.plus(new double[y.length], 1, projection.apply(psi));
  }

  /** out = v + Cμ(Rv). Pooled replicates are correlated only within a pattern. */
  private void operate(
      double[] v, double[] projected, double[] mass, double[] scratch, double[] out) {
    double share = 1.0 / replicates;
    for (int row = 0; row < scratch.length; row++) {
      scratch[row] = mass[row] * projected[row] * share;
    }
    pairs.apply(scratch, out);
    Matrices.add(out, 1, v);
  }

  private static double product(double[] a, double[] b, double[] mass) {
    double sum = 0;
    for (int row = 0; row < a.length; row++) {
      sum += a[row] * b[row] * mass[row];
    }
    return sum;
  }
}
