package org.spcrossfit.internal.model;

import static org.spcrossfit.api.SpcrossfitException.convergence;

import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.api.SpcrossfitException;

/**
 * Fisher scoring with step halving. It stops on the Newton decrement, the step's squared length in
 * standard errors, so the units of the covariates play no part.
 */
public final class Scoring {
  /** A last step of 3e-5 standard errors, which is still taken. */
  public static final double TIGHT = 1e-9;

  private static final int MOST_HALVINGS = 40;

  private Scoring() {}

  /**
   * The decrement at which a fit to so many events may take its last step, if that is more than
   * {@code least}. A Newton step with decrement d leaves an error of about d / (2 √events) standard
   * errors, so with many events one step is enough, and the error stays near a hundredth.
   */
  public static double tolerance(double least, double events) {
    return Math.max(least, events / 1e4);
  }

  /** An objective's value, gradient and expected curvature at a point. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Quadratic(double value, double[] gradient, DMatrixRMaj information) {}

  /** A diagonal quadratic penalty, which may be chosen afresh from each local model. */
  @FunctionalInterface
  public interface Penalty {
    Penalty NONE = (x, local, decrement) -> new double[x.length];

    /** {@code decrement} belongs to the previous step, and is infinite at the first. */
    double[] diagonal(double[] x, Quadratic local, double decrement);
  }

  /** The maximiser, with the objective's last local model. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Solution(double[] x, Quadratic local) {}

  /** Maximises the objective less half the penalty. */
  public static Solution maximise(
      Function<double[], Quadratic> objective,
      double[] start,
      Penalty penalty,
      double tolerance,
      int maxIterations) {
    double[] x = start;
    Quadratic local = objective.apply(x);
    if (!Double.isFinite(local.value())) {
      throw notPositive();
    }
    double decrement = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < maxIterations; iteration++) {
      double[] diagonal = penalty.diagonal(x, local, decrement);
      double[] gradient = local.gradient().clone();
      for (int i = 0; i < x.length; i++) {
        gradient[i] -= diagonal[i] * x[i];
      }
      double[] step = invert(local.information(), diagonal).times(gradient);
      decrement = Matrices.dot(step, gradient);
      if (decrement < tolerance) {
        return new Solution(Matrices.plus(x, 1, step), local);
      }
      // Rounding in a long sum must not veto a good step.
      double needed = penalised(local, x, diagonal) - 1e-11 * (1 + Math.abs(local.value()));
      for (int halvings = 0; ; halvings++) {
        double share = Math.scalb(1.0, -halvings);
        double[] trial = Matrices.plus(x, share, step);
        Quadratic there = objective.apply(trial);
        // Armijo's condition: where the expected curvature is too low, full steps would zigzag.
        if (penalised(there, trial, diagonal) >= needed + share * decrement / 4) {
          x = trial;
          local = there;
          break;
        }
        if (halvings == MOST_HALVINGS) {
          throw Double.isNaN(there.value()) ? notPositive() : stuck();
        }
      }
    }
    throw outOfSteps(maxIterations);
  }

  /** The inverse of a penalised information, or the error for a singular one. */
  public static Matrices.Inverse invert(DMatrixRMaj information, double[] penalty) {
    Matrices.Inverse inverse = Matrices.invert(information, penalty);
    if (inverse == null) {
      throw stuck();
    }
    return inverse;
  }

  public static SpcrossfitException outOfSteps(int maxIterations) {
    return convergence(
        "The fit did not converge in %d iterations. Raise max_iterations, simplify the model, or"
            + " give better starting values.",
        maxIterations);
  }

  public static SpcrossfitException stuck() {
    return convergence(
        "The fit did not converge: the data no longer determine every parameter, as when an"
            + " estimate runs to infinity. Simplify the model, or give other starting values.");
  }

  public static SpcrossfitException notPositive() {
    return convergence(
        "The fit did not converge: it leads to an intensity that is not positive in part of the"
            + " window. Write the model so that it stays positive, as with exp(a) in place of a.");
  }

  private static double penalised(Quadratic local, double[] x, double[] diagonal) {
    double value = local.value();
    for (int i = 0; i < x.length; i++) {
      value -= 0.5 * diagonal[i] * x[i] * x[i];
    }
    return value;
  }
}
