package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * Estimates the coefficients of columns that a fit does not have, by one Newton step from 0. That
 * costs a few passes over the rows, where fitting again would cost hundreds. Thread-safe.
 */
public final class AddedColumns {
  /**
   * The result of one step.
   *
   * @param efficient what the fit's own terms cannot explain of each column
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record NewtonStep(double[] estimate, double[][] efficient, double[][] influence) {}

  private final Likelihood likelihood;
  private final double[] mass;
  private final double[] residual;

  /**
   * What multiplies a column in the test function: the dummy points' damping, or the method's
   * weight.
   */
  private final double[] factor;

  private final Projection projection;
  private final Workers workers;

  /** Both are null but for quasi-likelihood. */
  private PairOperator pairs;

  private double[] predictedCounts;

  /**
   * For composite likelihood.
   *
   * @param nuisance gives the map that removes what the nuisance explains, under some weights
   * @param excess ∫ (g - 1) for weighted composite likelihood; otherwise 0
   */
  public AddedColumns(
      Likelihood likelihood,
      Linearisation fit,
      Function<double[], Projection> nuisance,
      double excess,
      Workers workers) {
    this.likelihood = likelihood;
    this.workers = workers;
    mass = fit.mass();
    residual = fit.residual();
    double[] weights = excess > 0 ? Reweighting.weights(fit, excess) : null;
    factor = new double[mass.length];
    Arrays.setAll(
        factor, row -> weights == null ? likelihood.damping(row, fit.lambda()[row]) : weights[row]);
    double[] weight = Matrices.product(mass, factor);
    projection = withTargets(nuisance.apply(weight), fit.efficient(workers), weight);
  }

  /**
   * Changes the method to quasi-likelihood; if {@code cautious}, with the flatter of its two
   * slopes.
   */
  public AddedColumns optimal(PairOperator operator, boolean cautious) {
    pairs = operator;
    predictedCounts =
        cautious
            ? quasi(1).predictedCounts(likelihood.quadrature(), mass, projection, workers)
            : null;
    return this;
  }

  private QuasiWeights quasi(int columns) {
    return new QuasiWeights(
        pairs, likelihood.quadrature().events().replicates(), columns, likelihood.maxIterations());
  }

  private static Projection withTargets(Projection nuisance, double[][] targets, double[] weight) {
    double[][] rest = Arrays.stream(targets).map(nuisance::apply).toArray(double[][]::new);
    double[][] weighted =
        Arrays.stream(rest)
            .map(column -> Matrices.product(column, weight))
            .toArray(double[][]::new);
    double[] gram =
        Arrays.stream(weighted)
            .flatMapToDouble(column -> Arrays.stream(products(targets, column)))
            .toArray();
    DMatrixRMaj inverse = Linearisation.inverse(gram, targets.length);
    return vector -> {
      double[] slopes = Matrices.times(inverse, products(weighted, vector));
      double[] left = nuisance.apply(vector).clone();
      for (int j = 0; j < slopes.length; j++) {
        Matrices.add(left, -slopes[j], rest[j]);
      }
      return left;
    };
  }

  private static double[] products(double[][] columns, double[] vector) {
    return Arrays.stream(columns)
        .mapToDouble(column -> Products.dot(column, vector, vector.length))
        .toArray();
  }

  /** {@code columns} are on the solver's rows. */
  public NewtonStep of(double[][] columns) {
    Workers own = workers.serial();
    double[][] efficient = Arrays.stream(columns).map(projection::apply).toArray(double[][]::new);
    double[][] test =
        pairs == null ? efficient : quasi(columns.length).of(efficient, mass, projection, own);
    double[][] influence = influence(efficient, test, mass, own);
    double[] estimate = products(influence, residual);
    if (predictedCounts != null) {
      double[][] observed = influence(efficient, test, predictedCounts, own);
      // The clusters steepen or flatten the equation, and so shorten or lengthen the step.
      estimate = products(observed, residual);
      influence = WiderInfluence.of(influence, observed, mass, own);
    }
    return new NewtonStep(estimate, efficient, influence);
  }

  private double[][] influence(
      double[][] efficient, double[][] test, double[] counts, Workers own) {
    double[][] copy = Arrays.stream(efficient).map(double[]::clone).toArray(double[][]::new);
    return new Influence(copy, test, row -> factor[row], counts).solve(own);
  }
}
