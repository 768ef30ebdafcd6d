package org.spcrossfit.api;

import java.util.List;

/** A general model Ψ(τ_θ(y), η), before the baseline. It must be safe for several threads. */
public interface IntensityFunction {
  /** The names of the covariates y that it reads, in the order in which it receives them. */
  List<String> variables();

  /**
   * The intensity at one place.
   *
   * @param theta the parameters, in the order of their starting values
   * @param gradient receives ∂Ψ/∂θ and then, last, ∂Ψ/∂η
   */
  double evaluate(double[] theta, double[] variables, double eta, double[] gradient);
}
