package org.spcrossfit.api;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.spcrossfit.internal.choice.KernelShape;

/** How the nuisance function is estimated. Immutable. */
public sealed interface Learner extends Serializable {
  /** Penalised cubic splines with the default number of knots. */
  static Learner spline() {
    return new Spline(0);
  }

  /** Penalised cubic splines with {@code k} knots along each variable. */
  static Learner spline(int k) {
    if (k < 3) {
      throw input("k must be at least 3, but is %d.", k);
    }
    return new Spline(k);
  }

  /** A Gaussian kernel with a cross-validated bandwidth. */
  static Learner kernel() {
    return kernel("gaussian", 2);
  }

  /**
   * A kernel smoother.
   *
   * @param kernel "gaussian", "epanechnikov" or "biweight"
   * @param order 2, 4 or 6
   * @param bandwidth in the units of z, one for all variables or one for each: the half-width of a
   *     compact kernel, the standard deviation of a Gaussian one. None means cross-validation.
   */
  static Learner kernel(String kernel, int order, double... bandwidth) {
    return new Kernel(kernel, order, Arrays.stream(bandwidth).boxed().toList());
  }

  /** Any regression method. It is fitted many times: to the rate, and to each target. */
  static Learner of(Regressor regressor) {
    return new Custom(Objects.requireNonNull(regressor, "regressor"));
  }

  /** See {@link #spline(int)}; {@code k} is 0 for the default. */
  record Spline(int k) implements Learner {}

  /** See {@link #kernel(String, int, double...)}. */
  record Kernel(String kernel, int order, List<Double> bandwidth) implements Learner {
    /** Validates the settings. */
    public Kernel {
      kernel = Choices.one("kernel", kernel, KernelShape.values());
      if (order != 2 && order != 4 && order != 6) {
        throw input("The kernel's order must be 2, 4 or 6, but is %d.", order);
      }
      bandwidth = List.copyOf(bandwidth);
      bandwidth.forEach(h -> Choices.positive("bandwidth", h));
    }
  }

  /** See {@link #of}. */
  record Custom(Regressor regressor) implements Learner {}
}
