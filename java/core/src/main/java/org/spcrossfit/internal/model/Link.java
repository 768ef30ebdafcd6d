package org.spcrossfit.internal.model;

import java.util.List;

/** How the parameters θ and the nuisance η give the intensity, before the baseline. */
public interface Link {
  /** The label of the constant term of a model with no nuisance. */
  String INTERCEPT = "(Intercept)";

  List<String> names();

  /**
   * From the block's η, fills its log intensity and both derivatives. The log intensity is NaN
   * where the intensity is not positive.
   */
  void evaluate(double[] theta, Block block);

  boolean logLinear();

  /** What was subtracted from each column; 0 for the intercept and in general models. */
  double[] centres();

  /** The rows of one event, where types are compared; otherwise 1. */
  default int types() {
    return 1;
  }

  default int size() {
    return names().size();
  }
}
