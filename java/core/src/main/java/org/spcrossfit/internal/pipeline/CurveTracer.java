package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.nuisance.RowRegression;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Workers;

/**
 * Traces each nuisance term. A term of one variable gets a pointwise band from the same sandwich as
 * θ, so it allows for clustering, for dummy points and for the error in θ.
 */
final class CurveTracer {
  /** Points along each numeric axis of a term with one, two, or more variables. */
  private static final int[] POINTS = {61, 41, 15};

  /** Rows over which a machine-learning correction is averaged. */
  private static final int AVERAGED_ROWS = 200;

  private final FittedModel model;
  private final Design design;
  private final Workers workers;
  private final Likelihood likelihood;
  private final Variables variables;
  private final Basis basis;

  /** The mean of each basis function under the fitted intensity. */
  private final double[] means;

  private final CurveErrors band;

  CurveTracer(Restored restored, FittedModel model, Options options, Workers workers) {
    this.model = model;
    this.workers = workers;
    design = restored.prepared().design();
    Quadrature quadrature = restored.prepared().quadrature();
    likelihood =
        new Likelihood(quadrature, model.intensity(design, options), options.maxIterations());
    variables = new Variables(design, quadrature);
    List<SmoothTerm> terms = SplineTerms.inLayout(model.terms(), quadrature.layout());
    basis = new Basis(terms, variables, design.rows(), workers);
    double[] mass = restored.surface().mass();
    double total = Surface.sum(mass, 0, quadrature.spaceRows());
    means = new double[basis.size()];
    for (int row = 0; row < mass.length; row++) {
      basis.addRow(row, mass[row] / total, means, 0);
    }
    if (quadrature.layout() instanceof RowLayout.Margins margins) {
      // A term is constant on one of the margins, at its value in their shared corner.
      basis.addRow(margins.corner(quadrature.sites()), -1, means, 0);
    }
    band = model.correction() == null ? new CurveErrors(restored, options) : null;
  }

  TracedSmooths trace(double level) {
    Wald.requireLevel(level);
    return new TracedSmooths(
        IntStream.range(0, model.terms().size()).mapToObj(t -> trace(t, level)).toList());
  }

  private TracedSmooths.TracedSmooth trace(int t, double level) {
    SmoothTerm term = model.terms().get(t);
    List<double[]> axes = new ArrayList<>();
    List<String> levels = List.of();
    for (int d = 0; d < term.axes().size(); d++) {
      Design.Column column = variables.column(term.variables().get(d));
      levels = levels.isEmpty() ? column.levels() : levels;
      double[] range = term.axes().get(d).range();
      int count =
          column.isFactor() ? column.levels().size() : POINTS[Math.min(3, term.axes().size()) - 1];
      axes.add(
          IntStream.range(0, count)
              .mapToDouble(i -> range[0] + (range[1] - range[0]) * i / (count - 1))
              .toArray());
    }
    int points = axes.stream().mapToInt(axis -> axis.length).reduce(1, Math::multiplyExact);
    Basis lattice =
        new Basis(
            List.of(term),
            name -> spread(axes, term.variables().indexOf(name), points),
            points,
            workers);
    boolean banded = band != null && axes.size() == 1;
    double[] value = new double[points];
    double[] halfWidth = new double[points];
    int start = basis.start(t);
    for (int point = 0; point < points; point++) {
      workers.report(
          "tracing " + term.label(), (t + (double) point / points) / model.terms().size());
      double[] contrast = new double[basis.size()];
      for (int i = start; i < start + term.size(); i++) {
        contrast[i] = -means[i];
      }
      lattice.addRow(point, 1, contrast, start);
      value[point] = Matrices.dot(model.coefficients(), contrast);
      halfWidth[point] = banded ? band.halfWidth(contrast, level) : 0;
    }
    if (model.correction() != null) {
      value = Matrices.plus(value, 1, partialDependence(term.variables().get(0), axes.get(0)));
    }
    return new TracedSmooths.TracedSmooth(
        term.label(),
        term.variables(),
        axes,
        levels,
        value,
        banded ? Matrices.plus(value, -1, halfWidth) : null,
        banded ? Matrices.plus(value, 1, halfWidth) : null);
  }

  /** One axis's coordinate at every point of the lattice. */
  private static double[] spread(List<double[]> axes, int d, int points) {
    int stride = axes.stream().limit(d).mapToInt(axis -> axis.length).reduce(1, (a, b) -> a * b);
    double[] axis = axes.get(d);
    return IntStream.range(0, points).mapToDouble(i -> axis[i / stride % axis.length]).toArray();
  }

  /**
   * The mean correction with one variable set to each value, less its mean as the variable lies.
   */
  private double[] partialDependence(String name, double[] axis) {
    int[] rows = Arrays.stream(new RowSubsample(likelihood).rows()).limit(AVERAGED_ROWS).toArray();
    int n = rows.length;
    List<Design.Column> columns = new ArrayList<>();
    for (Design.Column column : variables.all()) {
      double[] values = new double[n * (axis.length + 1)];
      boolean set = column.name().equals(name);
      Arrays.setAll(
          values, i -> set && i / n < axis.length ? axis[i / n] : column.values()[rows[i % n]]);
      columns.add(new Design.Column(column.name(), values, column.levels()));
    }
    double[] added = model.correction().at(RowRegression.features(columns));
    double overall = Surface.sum(added, n * axis.length, added.length);
    return IntStream.range(0, axis.length)
        .mapToDouble(i -> (Surface.sum(added, i * n, (i + 1) * n) - overall) / n)
        .toArray();
  }

  /** The uncertainty of contrasts of the basis coefficients. */
  private final class CurveErrors {
    private final Smoother.Linearised system;
    private final double[][] direction;
    private final double[][] thetaInfluence;
    private final double[] scale;
    private final Sandwich sandwich;

    CurveErrors(Restored restored, Options options) {
      double[] coefficients =
          FittedModel.shifted(
              model.coefficients(), model.terms(), Math.log(restored.spaceFactor()), basis.size());
      coefficients[basis.size() - 1] += Math.log(restored.timeFactor() / restored.spaceFactor());
      BasisCurve level = new BasisCurve(basis, coefficients, new double[0][]);
      double[] theta = model.theta();
      system =
          NuisanceLearner.of(options).restore(likelihood, theta, level, model.smoothing(), workers);
      direction = system.direction();
      Linearisation fit = Linearisation.of(likelihood, theta, level, system, workers);
      thetaInfluence = fit.influence(null, workers);
      scale = fit.dEta(workers);
      Arrays.setAll(scale, row -> scale[row] * likelihood.damping(row, fit.lambda()[row]));
      sandwich =
          new Sandwich(
              likelihood.quadrature(),
              fit.mass(),
              model.clusters(),
              model.scales(),
              options,
              workers);
    }

    double halfWidth(double[] contrast, double level) {
      workers.checkpoint();
      double[] response = system.response(contrast);
      double[] influence = new double[scale.length];
      Arrays.setAll(influence, row -> scale[row] * basis.times(response, row));
      double[] total = influence;
      for (int j = 0; j < direction.length; j++) {
        total = Matrices.plus(total, Matrices.dot(contrast, direction[j]), thetaInfluence[j]);
      }
      double bias = system.squaredBias(contrast);
      if (model.scales() == null) {
        return Wald.quantile(level, model.df()) * Math.sqrt(sandwich.variance(total) + bias);
      }
      // A curve may rest on other scales than θ does, so it has degrees of freedom of its own.
      Sandwich.Covariance own = sandwich.covariance(new double[][] {total});
      return Wald.quantile(level, own.df()[0]) * Math.sqrt(own.matrix()[0][0] + bias);
    }
  }
}
