package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.RowRegression;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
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

  private final Workers workers;
  private final Likelihood likelihood;
  private final Variables variables;
  private final Basis basis;

  /** The mean of each basis function under the fitted intensity. */
  private final double[] means;

  private final Uncertainty band;
  private final int types;

  CurveTracer(Job job, Restored restored, FittedModel model, Workers workers) {
    Options options = job.options();
    this.model = model;
    this.workers = workers;
    Design design = restored.prepared().design();
    Quadrature quadrature = restored.prepared().rows();
    types = quadrature.types();
    likelihood =
        new Likelihood(quadrature, model.intensity(design, options), options.maxIterations());
    variables = new Variables(design, quadrature);
    List<SmoothTerm> terms = SplineTerms.inLayout(model.terms(), quadrature.layout());
    basis = new Basis(terms, variables, quadrature.rows(), workers);
    double[] mass = restored.surface().mass();
    double[] total = new double[types];
    for (int row = 0; row < quadrature.spaceRows(); row++) {
      total[row % types] += mass[row];
    }
    means = new double[basis.size()];
    for (int row = 0; row < mass.length; row++) {
      basis.addRow(row, mass[row] / total[row % types], means, 0);
    }
    if (quadrature.layout() instanceof RowLayout.Margins margins) {
      // A term is constant on one of the margins, at its value in their shared corner.
      basis.addRow(margins.corner(quadrature.sites()), -1, means, 0);
    }
    band =
        model.correction() == null
            ? new Uncertainty(new LinearisedFit(job, restored, model, workers), model, workers)
            : null;
  }

  TracedSmooths trace(double level) {
    Wald.requireLevel(level);
    List<TracedSmooths.TracedSmooth> curves = new ArrayList<>();
    for (int t = 0; t < model.terms().size(); t++) {
      for (int copy = 0; copy < Math.max(1, types - 1); copy++) {
        curves.add(trace(t, copy, level));
      }
    }
    return new TracedSmooths(curves);
  }

  /** Each type but the controls has its own copy of a term. */
  private TracedSmooths.TracedSmooth trace(int t, int copy, double level) {
    SmoothTerm term = model.terms().get(t).ofOneType();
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
    int start = basis.start(t) + copy * term.size();
    for (int point = 0; point < points; point++) {
      workers.report(
          "tracing " + term.label(), (t + (double) point / points) / model.terms().size());
      double[] contrast = new double[basis.size()];
      for (int i = start; i < start + term.size(); i++) {
        contrast[i] = -means[i];
      }
      lattice.addRow(point, 1, contrast, start);
      value[point] = Matrices.dot(model.coefficients(), contrast);
      halfWidth[point] = banded ? band.ofCurve(contrast).margin(level) : 0;
    }
    if (model.correction() != null) {
      value =
          Matrices.plus(
              value, 1, partialDependence(term.variables().get(0), axes.get(0), copy + 1));
    }
    return new TracedSmooths.TracedSmooth(
        (types > 2 ? model.types().get(copy + 1) + ":" : "") + term.label(),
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
  private double[] partialDependence(String name, double[] axis, int type) {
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
    double[] ofType = new double[n * (axis.length + 1)];
    Arrays.fill(ofType, type);
    double[] added = model.correction().at(RowRegression.features(columns, types, ofType));
    double overall = Surface.sum(added, n * axis.length, added.length);
    return IntStream.range(0, axis.length)
        .mapToDouble(i -> (Surface.sum(added, i * n, (i + 1) * n) - overall) / n)
        .toArray();
  }
}
