package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/**
 * A saved fit's errors, for quantities other than its coefficients. They come from the same
 * sandwich, so they allow for clustering, for dummy points, and for the errors in both θ and η.
 * Thread-safe.
 */
final class Uncertainty {
  private final LinearisedFit saved;
  private final FittedModel model;
  private final Workers workers;
  private final double[][] direction;

  /** What multiplies a row's basis functions in its influence on η. */
  private final double[] scale;

  private final Lazy<double[][]> ofTheta;

  Uncertainty(LinearisedFit saved, FittedModel model, Workers workers) {
    this.saved = saved;
    this.model = model;
    this.workers = workers;
    direction = saved.system == null ? new double[0][] : saved.system.direction();
    scale = saved.fit.dEta(workers);
    Arrays.setAll(
        scale, row -> scale[row] * saved.likelihood.damping(row, saved.fit.lambda()[row]));
    ofTheta = Lazy.of(() -> saved.sandwich().covariance(saved.influence()).matrix());
  }

  /** The error of a contrast of the solver's basis coefficients. */
  Coefficients.StandardError ofCurve(double[] contrast) {
    return of(alongDirection(new double[direction.length], contrast), contrast);
  }

  /**
   * The error of a quantity with these derivatives in the solver's θ and basis coefficients.
   *
   * @param fitsOwn gives the standard error that the fit reported for a contrast of θ. The part due
   *     to θ is scaled to that, which matters for a method with other weights than ordinary
   *     composite likelihood's.
   */
  Coefficients.StandardError of(
      double[] inTheta, double[] contrast, ToDoubleFunction<double[]> fitsOwn) {
    double[] total = alongDirection(inTheta, contrast);
    double ordinary =
        Math.sqrt(Matrices.dot(total, Matrices.times(new DMatrixRMaj(ofTheta.get()), total)));
    double stretch = ordinary > 0 ? fitsOwn.applyAsDouble(total) / ordinary : 1;
    return of(Arrays.stream(total).map(value -> value * stretch).toArray(), contrast);
  }

  /** η follows θ along ν. */
  private double[] alongDirection(double[] inTheta, double[] contrast) {
    double[] total = inTheta.clone();
    for (int j = 0; j < direction.length; j++) {
      total[j] += Matrices.dot(contrast, direction[j]);
    }
    return total;
  }

  private Coefficients.StandardError of(double[] total, double[] contrast) {
    workers.checkpoint();
    double[] influence = new double[scale.length];
    double bias = 0;
    if (saved.system != null) {
      double[] response = saved.system.response(contrast);
      Arrays.setAll(influence, row -> scale[row] * saved.basis.times(response, row));
      TypeRows.centre(
          influence, saved.fit.mass(), saved.likelihood.quadrature().types(), influence.length);
      bias = saved.system.squaredBias(contrast);
    }
    for (int j = 0; j < total.length; j++) {
      Matrices.add(influence, total[j], saved.influence()[j]);
    }
    if (model.scales() == null && !saved.betweenUnits()) {
      return new Coefficients.StandardError(
          Math.sqrt(saved.sandwich().variance(influence) + bias), model.df());
    }
    // It may rest on other scales or units than θ does, so it has degrees of freedom of its own.
    Sandwich.Covariance own = saved.sandwich().covariance(new double[][] {influence});
    return new Coefficients.StandardError(Math.sqrt(own.matrix()[0][0] + bias), own.df()[0]);
  }
}
