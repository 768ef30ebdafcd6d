package org.spcrossfit.internal.answers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.pipeline.LogRates;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.support.Workers;

/**
 * The sums of squares and products of a fit's columns, weighted by the expected events. Regressions
 * of one part of the model on others then need no fitting.
 */
final class Overlaps {
  /** A column with less than this share of its squares left is explained by the earlier ones. */
  private static final double EXPLAINED = 1e-9;

  private final Quadrature rows;
  private final double[] mass;
  private final double[] dEta;
  private final Workers workers;

  /** θ's columns and then the constants. The basis functions follow them. */
  private final List<double[]> dense = new ArrayList<>();

  private final int parameters;
  private final Basis basis;
  private final SimpleMatrix gram;

  /** Each column's coefficient in log λ. */
  private final double[] coefficients;

  /** The total weight, for each type that has coefficients. */
  final double[] total;

  Overlaps(SavedFit fit) {
    rows = fit.prepared().rows();
    LogRates rates = fit.rates();
    mass = fit.mass();
    dEta = rates.dEta();
    workers = fit.workers();
    basis =
        new Basis(terms(fit), new Variables(fit.prepared().design(), rows), rows.rows(), workers);
    dense.addAll(List.of(rates.dTheta()));
    parameters = dense.size();
    total = new double[fit.types().length];
    for (int k = 0; k < total.length; k++) {
      int type = fit.types()[k];
      double[] ones =
          centred(row -> row % rows.types() == type && row < rows.spaceRows() ? 1 : 0, mass);
      total[k] = Matrices.dot(Matrices.product(ones, ones), mass);
      if (basis.size() > 0) {
        dense.add(centred(row -> row % rows.types() == type ? dEta[row] : 0, mass));
      }
    }
    dense.add(centred(row -> row < rows.spaceRows() ? 0 : 1, mass));
    gram = gram(mass);
    double[] ofBasis =
        NuisanceLearner.of(fit.job().options()).additive() || basis.size() == 0
            ? fit.model().coefficients()
            : regression(
                Subsets.sequence(dense.size(), basis.size()),
                withBasis(centred(row -> dEta[row] * rates.eta()[row], mass), mass));
    coefficients =
        Subsets.joined(
            List.of(fit.model().theta(), new double[dense.size() - parameters], ofBasis));
  }

  /** Other learners take the variables jointly, so a spline of each stands in for them. */
  private static List<SmoothTerm> terms(SavedFit fit) {
    if (NuisanceLearner.of(fit.job().options()).additive()) {
      return fit.model().terms();
    }
    Quadrature rows = fit.prepared().rows();
    return new SplineTerms(new RowSubsample(fit.likelihood()), 0, new ArrayList<>())
        .additive(new Variables(fit.prepared().design(), rows)).stream()
            .map(term -> term.forTypes(rows.types()))
            .toList();
  }

  private double[] centred(IntToDoubleFunction value, double[] weight) {
    double[] column = IntStream.range(0, weight.length).mapToDouble(value).toArray();
    TypeRows.centre(column, weight, rows.types(), column.length);
    return column;
  }

  private SimpleMatrix gram(double[] weight) {
    int first = dense.size();
    SimpleMatrix all = new SimpleMatrix(first + basis.size(), first + basis.size());
    double[][] columns =
        dense.stream()
            .map(column -> rows.types() == 1 ? column : centred(row -> column[row], weight))
            .toArray(double[][]::new);
    all.insertIntoThis(
        0,
        0,
        new SimpleMatrix(
            new RowForms(weight, weight.length, workers)
                .gram(columns, new RowForms.Tridiagonal(row -> weight[row], null))));
    if (basis.size() > 0) {
      SimpleMatrix cross =
          new SimpleMatrix(
              workers.map(first, j -> withBasis(columns[j], weight)).toArray(double[][]::new));
      all.insertIntoThis(0, first, cross);
      all.insertIntoThis(first, 0, cross.transpose());
      all.insertIntoThis(first, first, SimpleMatrix.wrap(basis.gram(weight, dEta, workers)));
    }
    return all;
  }

  private double[] withBasis(double[] column, double[] weight) {
    double[] sums = new double[basis.size()];
    for (int row = 0; row < weight.length; row++) {
      if (weight[row] != 0) {
        basis.addRow(row, weight[row] * dEta[row] * column[row], sums, 0);
      }
    }
    return sums;
  }

  /**
   * The coefficients on some columns, from their products with a response. A slight ridge settles
   * any that repeat others.
   */
  private double[] regression(int[] columns, double[] products) {
    double[] ridge =
        Arrays.stream(columns)
            .mapToDouble(k -> gram.get(k, k) > 0 ? 1e-7 * gram.get(k, k) : 1)
            .toArray();
    return Matrices.invert(
            CommonOps_DDRM.extract(
                gram.getDDRM(), columns, columns.length, columns, columns.length, null),
            ridge)
        .times(products);
  }

  /** The labels of the nuisance's terms. */
  List<String> smooths() {
    return basis.terms().stream().map(SmoothTerm::label).toList();
  }

  /** The columns of one of them. */
  int[] columnsOf(int smooth) {
    return Subsets.sequence(dense.size() + basis.start(smooth), basis.terms().get(smooth).size());
  }

  /** The products of θ's columns, less what the nuisance explains of them. */
  DMatrixRMaj adjusted() {
    return left(
        gram.getDDRM(),
        Subsets.sequence(parameters, coefficients.length - parameters),
        Subsets.sequence(0, parameters));
  }

  /**
   * The same in a model without some columns, and with their part of log λ as a last column. The
   * weights are halfway between those of the two models, which makes a shift that is worked out
   * from them right to second order.
   */
  DMatrixRMaj without(int[] omitted) {
    int size = coefficients.length;
    double[] part = new double[size];
    Arrays.stream(omitted).forEach(k -> part[k] = coefficients[k]);
    int[] others =
        IntStream.range(0, size).filter(k -> Arrays.binarySearch(omitted, k) < 0).toArray();
    double[] slopes = regression(others, Subsets.of(Matrices.times(gram.getDDRM(), part), others));
    double[] lost = part.clone();
    for (int k = 0; k < others.length; k++) {
      lost[others[k]] = -slopes[k];
    }
    SimpleMatrix halfway = gram(halfway(lost));
    SimpleMatrix cross = halfway.mult(new SimpleMatrix(part));
    SimpleMatrix all =
        halfway
            .concatColumns(cross)
            .concatRows(
                cross.transpose().concatColumns(new SimpleMatrix(part).transpose().mult(cross)));
    return left(
        all.getDDRM(),
        Arrays.stream(others).filter(k -> k >= parameters).toArray(),
        Subsets.join(Subsets.sequence(0, parameters), new int[] {size}));
  }

  /**
   * The expected events when log λ has lost half of a combination of the columns, with their totals
   * kept.
   */
  private double[] halfway(double[] lost) {
    double[] ofBasis = Arrays.copyOfRange(lost, dense.size(), lost.length);
    double[] change = new double[mass.length];
    Arrays.setAll(change, row -> dEta[row] * basis.times(ofBasis, row));
    for (int j = 0; j < dense.size(); j++) {
      Matrices.add(change, lost[j], dense.get(j));
    }
    double[] weight = new double[mass.length];
    Arrays.setAll(weight, row -> mass[row] == 0 ? 0 : mass[row] * Math.exp(-change[row] / 2));
    for (int from = 0, to; from < weight.length; from = to) {
      to =
          rows.types() > 1
              ? from + rows.types()
              : from < rows.spaceRows() ? rows.spaceRows() : weight.length;
      double now = Arrays.stream(weight, from, to).sum();
      double factor = now > 0 ? Arrays.stream(mass, from, to).sum() / now : 0;
      for (int row = from; row < to; row++) {
        weight[row] *= factor;
      }
    }
    return weight;
  }

  /** The products of the columns {@code kept}, less what those {@code explaining} account for. */
  static DMatrixRMaj left(DMatrixRMaj products, int[] explaining, int[] kept) {
    int[] order = Subsets.join(explaining, kept);
    int size = order.length;
    DMatrixRMaj rest = CommonOps_DDRM.extract(products, order, size, order, size, null);
    for (int k = 0; k < explaining.length; k++) {
      double pivot = rest.get(k, k);
      for (int i = k + 1;
          i < size && pivot > 0 && pivot > EXPLAINED * products.get(order[k], order[k]);
          i++) {
        double factor = rest.get(i, k) / pivot;
        for (int j = k + 1; j < size && factor != 0; j++) {
          rest.data[i * size + j] -= factor * rest.data[k * size + j];
        }
      }
    }
    return CommonOps_DDRM.extract(rest, explaining.length, size, explaining.length, size);
  }
}
