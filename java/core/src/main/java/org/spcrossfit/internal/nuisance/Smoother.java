package org.spcrossfit.internal.nuisance;

import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.support.Workers;

/** A learner that is linear in a basis, after its fit to all events. Safe for several threads. */
public interface Smoother {
  /** θ from all events: where every curve's tangent is taken. */
  double[] anchor();

  /** The curve from all events. */
  BasisCurve curve();

  /** The curve from some of the events. */
  BasisCurve curve(Sample training, Workers workers);

  /** The log smoothing parameters or the bandwidths. */
  double[] smoothing();

  /** A kernel's bandwidth for each variable; null for other smoothers. */
  default double[] bandwidth() {
    return null;
  }

  /** The smoother's linear behaviour near a fit. */
  Linearised linearise(double[] theta, NuisanceCurve fitted, Workers workers);

  /** What the variance needs of a smoother. */
  interface Linearised {
    /** The least favourable direction ν for each parameter, as basis coefficients. */
    double[][] direction();

    /** The effective number of parameters in η. */
    double freedom();

    /** The v for which one event at z moves contrastᵀ(coefficients) by ∂η log λ × B(z) v. */
    double[] response(double[] contrast);

    /** The squared smoothing bias that the penalty leads one to expect in that contrast. */
    double squaredBias(double[] contrast);

    /**
     * Removes from a row vector what the nuisance explains under some weights, if it is a spline;
     * otherwise null.
     */
    default SplineSystem.Projection projection(double[] weight, double[] dEta, Workers workers) {
      return null;
    }

    /** The smoother of η under some weights, if it is a spline; otherwise null. */
    default SplineHat hat(double[] weight, double[] dEta, Workers workers) {
      return null;
    }
  }
}
