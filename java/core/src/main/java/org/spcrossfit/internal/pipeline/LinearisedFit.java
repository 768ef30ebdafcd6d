package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.inference.BetweenUnits;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.LogLinearLink;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.RowIntensity;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.scales.FittedColumns;
import org.spcrossfit.internal.scales.ScaleEstimator;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/**
 * A saved fit as the solver left it: on its rows, with its response to one more event, and its
 * sandwich. Splines stand in for the user's own learner, as they did in the fit's variance.
 */
final class LinearisedFit {
  final Likelihood likelihood;
  final Basis basis;

  /** Null if the solver had no basis. */
  final Smoother.Linearised system;

  final Linearisation fit;

  /** 1 if the solver held the saved intercept in its basis, as it does in margins; otherwise 0. */
  final int firstParameter;

  private final Job job;
  private final FittedModel model;
  private final Quadrature rows;
  private final Workers workers;
  private final Lazy<FittedColumns> columns;
  private final Lazy<double[][]> influence;
  private final Lazy<Sandwich> sandwich;

  LinearisedFit(Job job, Restored restored, FittedModel model, Workers workers) {
    this.job = job;
    this.model = model;
    this.workers = workers;
    Options options = job.options();
    Design design = restored.prepared().design();
    rows = restored.prepared().rows();
    boolean margins = rows.layout().extraConstants() > 0;
    firstParameter = margins && model.terms().isEmpty() ? 1 : 0;
    int p = model.theta().length;
    double[] theta = Arrays.copyOfRange(model.theta(), firstParameter, p);
    RowIntensity intensity =
        firstParameter == 0
            ? model.intensity(design, options)
            : RowIntensity.of(
                design,
                new LogLinearLink(
                    design.targets(), false, Arrays.copyOfRange(model.centres(), 1, p)),
                List.of());
    likelihood = new Likelihood(rows, intensity, options.maxIterations());
    Variables variables = new Variables(design, rows);
    List<SmoothTerm> terms = SplineTerms.inLayout(model.terms(), rows.layout());
    basis = new Basis(terms, variables, rows.rows(), workers);
    double[] coefficients =
        firstParameter == 0 ? model.coefficients() : new double[] {model.theta()[0]};
    if (margins) {
      coefficients =
          FittedModel.shifted(coefficients, terms, Math.log(restored.spaceFactor()), basis.size());
      coefficients[basis.size() - 1] += Math.log(restored.timeFactor() / restored.spaceFactor());
    }
    NuisanceCurve level = model.level(basis, coefficients, variables);
    system =
        terms.isEmpty()
            ? null
            : NuisanceLearner.of(options)
                .restore(likelihood, theta, level, basis, model.smoothing(), workers);
    fit = Linearisation.of(likelihood, theta, level, basis, system, workers);
    influence = Lazy.of(() -> fit.influence(null, workers));
    columns =
        Lazy.of(
            () ->
                fit.columns(
                    influence.get(),
                    system == null ? null : system::hat,
                    model.correction() == null,
                    workers));
    sandwich =
        Lazy.of(
            () ->
                betweenUnits()
                    ? betweenUnits(columns.get(), fit.residual())
                    : new Sandwich(
                        rows, fit.mass(), model.clusters(), model.scales(), options, workers));
  }

  /** That of ordinary composite likelihood on each parameter. */
  double[][] influence() {
    return influence.get();
  }

  FittedColumns columns() {
    return columns.get();
  }

  Sandwich sandwich() {
    return sandwich.get();
  }

  boolean betweenUnits() {
    return Dependence.of(job).betweenUnits();
  }

  Sandwich betweenUnits(FittedColumns fitted, double[] residual) {
    return new Sandwich(
        new BetweenUnits(rows, Dependence.of(job).unitOf(), fitted, residual, workers));
  }

  /**
   * The clustering of the residuals. It is measured now if the fit's variance did not rest on it.
   */
  ScaleFit scales() {
    return model.scales() != null
        ? model.scales()
        : ScaleEstimator.estimate(rows, columns(), true, false, workers);
  }
}
