package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.inference.BetweenUnits;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.support.Workers;

/**
 * A saved fit's errors, for quantities other than its coefficients. They come from the same
 * sandwich, so they allow for clustering, for dummy points, and for the errors in both θ and η.
 */
final class Uncertainty {
  private final Job job;
  private final FittedModel model;
  private final Workers workers;
  private final Likelihood likelihood;
  private final Basis basis;

  /** Null with no nuisance. */
  private final Smoother.Linearised system;

  private final Linearisation fit;
  private final double[][] direction;
  private final double[][] thetaInfluence;
  private final double[] scale;
  private final Sandwich sandwich;

  Uncertainty(Job job, Restored restored, FittedModel model, Workers workers) {
    this.job = job;
    this.model = model;
    this.workers = workers;
    Options options = job.options();
    Design design = restored.prepared().design();
    Quadrature rows = restored.prepared().rows();
    likelihood = new Likelihood(rows, model.intensity(design, options), options.maxIterations());
    basis =
        new Basis(
            SplineTerms.inLayout(model.terms(), rows.layout()),
            new Variables(design, rows),
            rows.rows(),
            workers);
    double[] coefficients =
        FittedModel.shifted(
            model.coefficients(), model.terms(), Math.log(restored.spaceFactor()), basis.size());
    coefficients[basis.size() - 1] += Math.log(restored.timeFactor() / restored.spaceFactor());
    BasisCurve level = new BasisCurve(basis, coefficients, new double[0][]);
    system =
        NuisanceLearner.of(options)
            .restore(likelihood, model.theta(), level, model.smoothing(), workers);
    direction = system.direction();
    fit = Linearisation.of(likelihood, model.theta(), level, system, workers);
    thetaInfluence = fit.influence(null, workers);
    scale = fit.dEta(workers);
    Arrays.setAll(scale, row -> scale[row] * likelihood.damping(row, fit.lambda()[row]));
    Dependence dependence = Dependence.of(job);
    sandwich =
        dependence.betweenUnits()
            ? new Sandwich(
                new BetweenUnits(
                    rows,
                    dependence.unitOf(),
                    fit.columns(thetaInfluence, system::hat, true, workers),
                    fit.residual(),
                    workers))
            : new Sandwich(rows, fit.mass(), model.clusters(), model.scales(), options, workers);
  }

  /** Half the width of an interval for a contrast of the basis coefficients. */
  double halfWidth(double[] contrast, double level) {
    workers.checkpoint();
    double[] response = system.response(contrast);
    double[] influence = new double[scale.length];
    Arrays.setAll(influence, row -> scale[row] * basis.times(response, row));
    TypeRows.centre(influence, fit.mass(), likelihood.quadrature().types(), influence.length);
    for (int j = 0; j < direction.length; j++) {
      Matrices.add(influence, Matrices.dot(contrast, direction[j]), thetaInfluence[j]);
    }
    double bias = system.squaredBias(contrast);
    if (model.scales() == null && !Dependence.of(job).betweenUnits()) {
      return Wald.quantile(level, model.df()) * Math.sqrt(sandwich.variance(influence) + bias);
    }
    // A curve may rest on other scales or units than θ does, so it has degrees of freedom of its
    // own.
    Sandwich.Covariance own = sandwich.covariance(new double[][] {influence});
    return Wald.quantile(level, own.df()[0]) * Math.sqrt(own.matrix()[0][0] + bias);
  }
}
