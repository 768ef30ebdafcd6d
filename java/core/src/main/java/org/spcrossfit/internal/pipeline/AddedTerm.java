package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.stream.Stream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.estimation.AddedColumns;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.SplineSystem;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.scales.FittedColumns;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Workers;

/** The Wald test that a fit would give for one more term, without fitting again. Thread-safe. */
public final class AddedTerm {
  private final LinearisedFit saved;
  private final AddedColumns columns;
  private final boolean byScale;
  private final int directions;

  AddedTerm(
      LinearisedFit saved, FittedModel model, int directions, Options options, Workers workers) {
    this.saved = saved;
    this.directions = directions;
    byScale = model.scales() != null && options.pcfCorrection();
    Method method = Chosen.method(options);
    double[] dEta = saved.fit.dEta(workers);
    double excess =
        method == Method.WCL && model.clusters().clustered()
            ? PairOperator.excessIntegral(model.clusters(), options.taper())
            : 0;
    columns =
        new AddedColumns(
            saved.likelihood,
            saved.fit,
            weight -> nuisance(weight, dEta, workers),
            excess,
            workers);
    if (method == Method.QL) {
      Quadrature rows = saved.likelihood.quadrature();
      columns.optimal(
          model.scales() == null
              ? PairOperator.of(
                  rows, model.clusters(), options.taper(), options.workingGrid(), workers)
              : model.scales().operator(rows, options.taper(), options.workingGrid(), workers),
          model.scales() != null);
    }
  }

  private SplineSystem.Projection nuisance(double[] weight, double[] dEta, Workers workers) {
    SplineSystem.Projection splines =
        saved.system == null ? null : saved.system.projection(weight, dEta, workers);
    int types = saved.likelihood.quadrature().types();
    return vector -> {
      double[] centred = vector.clone();
      TypeRows.centre(centred, weight, types, centred.length);
      return splines != null
          ? splines.apply(centred)
          : saved.system == null ? centred : lessSmoothed(centred, weight, dEta);
    };
  }

  /** For a smoother that is not a spline. */
  private double[] lessSmoothed(double[] vector, double[] weight, double[] dEta) {
    double[] sums = new double[saved.basis.size()];
    for (int row = 0; row < vector.length; row++) {
      saved.basis.addRow(row, weight[row] * dEta[row] * vector[row], sums, 0);
    }
    double[] smoothed = saved.system.response(sums);
    Arrays.setAll(vector, row -> vector[row] - dEta[row] * saved.basis.times(smoothed, row));
    TypeRows.centre(vector, weight, saved.likelihood.quadrature().types(), vector.length);
    return vector;
  }

  /**
   * {@code term} has its columns on the design's rows. Each type that is compared gets coefficients
   * of its own.
   */
  public Wald test(double[][] term) {
    AddedColumns.NewtonStep step = columns.of(forTypes(term));
    Sandwich.Covariance covariance =
        (saved.betweenUnits() ? betweenUnits(step) : saved.sandwich()).covariance(step.influence());
    int[] all = Subsets.sequence(0, step.estimate().length);
    Wald plain = Wald.test(step.estimate(), covariance.matrix(), covariance.df(), all);
    if (!byScale || !Double.isFinite(plain.df2())) {
      return Wald.test(step.estimate(), covariance.matrix(), covariance.df(), all, directions);
    }
    // The clustering was measured on residuals that still held this term's part, which a fit with
    // the term would have
    // taken out. Of the variance's d degrees of freedom, q hold that part, and they sum to the
    // statistic.
    double d = Math.max(plain.df2(), plain.df() + 1);
    if (plain.statistic() >= d) {
      return Wald.of(Double.POSITIVE_INFINITY, plain.df(), d - plain.df());
    }
    double[] df = new double[all.length];
    Arrays.fill(df, d - plain.df());
    double stretch = Math.sqrt((d - plain.df()) / (d - plain.statistic()));
    return Wald.test(
        Arrays.stream(step.estimate()).map(value -> value * stretch).toArray(),
        covariance.matrix(),
        df,
        all,
        directions);
  }

  private double[][] forTypes(double[][] term) {
    int types = saved.likelihood.quadrature().types();
    if (types == 1) {
      return term;
    }
    double[][] all = new double[(types - 1) * term.length][types * term[0].length];
    for (int j = 0; j < all.length; j++) {
      for (int place = 0; place < term[0].length; place++) {
        all[j][place * types + 1 + j / term.length] = term[j % term.length][place];
      }
    }
    return all;
  }

  /** With the term's own leverage, and the residuals that it leaves. */
  private Sandwich betweenUnits(AddedColumns.NewtonStep step) {
    FittedColumns fitted = saved.columns();
    double[] residual = saved.fit.residual();
    for (int j = 0; j < step.estimate().length; j++) {
      Matrices.add(
          residual, -step.estimate()[j], Matrices.product(fitted.mass(), step.efficient()[j]));
    }
    double[][] efficient =
        Stream.concat(Arrays.stream(fitted.efficient()), Arrays.stream(step.efficient()))
            .toArray(double[][]::new);
    return saved.betweenUnits(
        new FittedColumns(fitted.mass(), fitted.damping(), efficient, null, fitted.splines(), null),
        residual);
  }
}
