package org.spcrossfit;

import java.io.Serializable;

/**
 * The f of an estimating equation, Σ f(event) = ∫ f λ, in place of the likelihood's score. It must
 * be safe to call from several threads.
 */
@FunctionalInterface
public interface TestFunction extends Serializable {
  /**
   * One value for each coefficient but the intercept.
   *
   * @param covariates at one place, in the order given to {@link Model#testFunction}
   */
  double[] at(double[] covariates);
}
