package org.spcrossfit.api;

/** A machine-learning method that estimates a weighted conditional mean. */
@FunctionalInterface
public interface Regressor {
  /** What a regression is for. */
  enum Task {
    /** Events per unit of exposure; a Poisson loss suits it. */
    RATE,
    /** A target covariate, shifted to be positive; squared error suits it. */
    TARGET
  }

  /** A fitted regression. */
  @FunctionalInterface
  interface Fitted {
    /** The mean response, on its own scale, at {@code features[column][row]}. */
    double[] predict(double[][] features);
  }

  /** Fits a response that is never negative to {@code features[column][row]}. */
  Fitted fit(Task task, double[][] features, double[] response, double[] weight);
}
