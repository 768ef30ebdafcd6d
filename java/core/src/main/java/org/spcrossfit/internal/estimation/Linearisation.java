package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.spcrossfit.internal.model.Block;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineHat;
import org.spcrossfit.internal.scales.FittedColumns;
import org.spcrossfit.internal.support.Workers;

/**
 * The fit at one value of θ, with the derivatives that its variance needs.
 *
 * <p>A fit on the rows: its intensity, and the efficient covariate ỹ = ℓ_θ + ℓ_η ν.
 */
public final class Linearisation {
  private final Likelihood likelihood;
  private final double[] theta;
  private final NuisanceCurve curve;
  private final Smoother.Linearised system;
  private final double[] lambda;
  private final double[] mass;

  /** At θ on the mean of the learned curves. */
  public static Linearisation of(NuisanceFits nuisanceFits, double[] theta, Workers workers) {
    Likelihood likelihood = nuisanceFits.likelihood();
    NuisanceCurve level = nuisanceFits.mean().moved(nuisanceFits.anchor(), theta);
    if (nuisanceFits.smoother() == null) {
      return new Linearisation(likelihood, theta, level, null, workers);
    }
    Smoother.Linearised system = nuisanceFits.smoother().linearise(theta, level, workers);
    if (nuisanceFits.correction() != null) {
      return new Linearisation(
          likelihood, theta, with(level, nuisanceFits.mean()), system, workers);
    }
    return of(
        likelihood,
        theta,
        nuisanceFits.surface().anchoredAt(nuisanceFits.anchor(), theta),
        system,
        workers);
  }

  /** At a level on a smoother's basis, with that smoother's direction. */
  private static Linearisation of(
      Likelihood likelihood,
      double[] theta,
      BasisCurve level,
      Smoother.Linearised system,
      Workers workers) {
    NuisanceCurve curve = new BasisCurve(level.basis(), level.coefficients(), system.direction());
    return new Linearisation(likelihood, theta, curve, system, workers);
  }

  /**
   * At any level, with the direction of a smoother on a basis. With no nuisance, those two are
   * null.
   */
  public static Linearisation of(
      Likelihood likelihood,
      double[] theta,
      NuisanceCurve level,
      Basis basis,
      Smoother.Linearised system,
      Workers workers) {
    NuisanceCurve curve =
        system == null
            ? level
            : with(level, new BasisCurve(basis, new double[0], system.direction()));
    return new Linearisation(likelihood, theta, curve, system, workers);
  }

  private static NuisanceCurve with(NuisanceCurve level, NuisanceCurve slope) {
    return new NuisanceCurve() {
      @Override
      public void level(Block block) {
        level.level(block);
      }

      @Override
      public void slope(Block block) {
        slope.slope(block);
      }
    };
  }

  private Linearisation(
      Likelihood likelihood,
      double[] theta,
      NuisanceCurve curve,
      Smoother.Linearised system,
      Workers workers) {
    this.likelihood = likelihood;
    this.theta = theta;
    this.curve = curve;
    this.system = system;
    lambda = likelihood.intensity().values(theta, curve, workers);
    double[] weight = likelihood.quadrature().weight();
    mass = new double[lambda.length];
    workers.ranges(
        mass.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            if (!Double.isFinite(lambda[row]) && likelihood.active(row)) {
              throw Scoring.notPositive();
            }
            mass[row] = weight[row] > 0 ? weight[row] * lambda[row] : 0;
          }
        });
  }

  public double[] theta() {
    return theta;
  }

  public double[] lambda() {
    return lambda;
  }

  /** The expected number of events on each row. */
  public double[] mass() {
    return mass;
  }

  /** The observed less the expected events on each row. */
  public double[] residual() {
    int[] counts = likelihood.all().counts();
    return IntStream.range(0, mass.length).mapToDouble(row -> counts[row] - mass[row]).toArray();
  }

  /** The effective number of parameters in the nuisance. */
  public double nuisanceFreedom() {
    return system == null ? 0 : system.freedom();
  }

  NuisanceCurve curve() {
    return curve;
  }

  /** ỹ for each parameter, in new arrays. */
  public double[][] efficient(Workers workers) {
    double[][] efficient = new double[theta.length][mass.length];
    likelihood
        .intensity()
        .each(
            theta,
            curve,
            workers,
            block -> {
              curve.slope(block);
              block.followSlope();
              for (int j = 0; j < theta.length; j++) {
                System.arraycopy(block.dTheta[j], 0, efficient[j], block.from, block.size);
              }
            });
    return efficient;
  }

  /** ∂ log λ / ∂η on each row. */
  public double[] dEta(Workers workers) {
    double[] dEta = new double[mass.length];
    likelihood
        .intensity()
        .each(theta, curve, workers, b -> System.arraycopy(b.dEta, 0, dEta, b.from, b.size));
    return dEta;
  }

  /**
   * The influence U⁻¹f of one event on θ, where U = Σ μ f ỹᵀ.
   *
   * @param test the test function f, or null for the objective's own: ỹ, damped by dummy points
   */
  public double[][] influence(double[][] test, Workers workers) {
    double[][] efficient = efficient(workers);
    Influence influence =
        test == null
            ? new Influence(efficient, efficient, row -> likelihood.damping(row, lambda[row]), mass)
            : new Influence(efficient, test, row -> 1, mass);
    return influence.solve(workers);
  }

  /** The same, with other counts than μ in U. */
  double[][] influence(double[][] test, double[] counts, Workers workers) {
    return new Influence(efficient(workers), test, row -> 1, counts).solve(workers);
  }

  /**
   * The fit as a linear smoother, with {@link #influence} for the same test function.
   *
   * @param spline stands in for any other learner; null with no nuisance
   * @param splineFit whether this is the splines' own fit
   */
  public FittedColumns columns(
      double[][] influence, Smoothing spline, boolean splineFit, Workers workers) {
    double[] damping = likelihood.logistic() ? new double[mass.length] : null;
    if (damping != null) {
      Arrays.setAll(damping, row -> likelihood.damping(row, lambda[row]));
    }
    SplineHat splines =
        spline == null
            ? null
            : spline.hat(FittedColumns.damped(mass, damping), dEta(workers), workers);
    double[] refit = null;
    if (splines != null && !splineFit) {
      // Left in, what the splines would have taken out would pass for immense wide clusters.
      refit = splines.response(FittedColumns.damped(residual(), damping));
    }
    return new FittedColumns(mass, damping, efficient(workers), influence, splines, refit);
  }

  /** Gives the splines as a linear smoother under some weights, or null if there are none. */
  @FunctionalInterface
  public interface Smoothing {
    SplineHat hat(double[] weight, double[] dEta, Workers workers);
  }

  /** The inverse of a sensitivity matrix, which need not be symmetric. */
  static DMatrixRMaj inverse(double[] sensitivity, int p) {
    DMatrixRMaj matrix = DMatrixRMaj.wrap(p, p, Arrays.copyOf(sensitivity, p * p));
    if (p > 0
        && !(CommonOps_DDRM.invert(matrix) && Double.isFinite(CommonOps_DDRM.elementSum(matrix)))) {
      throw Scoring.stuck();
    }
    return matrix;
  }
}
