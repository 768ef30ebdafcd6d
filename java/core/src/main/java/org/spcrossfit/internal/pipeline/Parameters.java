package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.TypesLink;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.scales.ScaleFit;

/**
 * Takes the solver's parameters to the user's. The solver centres the covariates, and in margins it
 * has a constant for each margin where the user's model has one.
 */
final class Parameters {
  private final NuisanceFits nuisanceFits;
  private final List<String> names;
  private final List<String> types;
  private double[] theta;
  private double[] centres;
  private double[][] influence;
  private List<SmoothTerm> terms = List.of();
  private double[] coefficients = new double[0];

  /** It takes over {@code influence}, and changes it. */
  Parameters(
      NuisanceFits nuisanceFits, Prepared prepared, Linearisation fit, double[][] influence) {
    this.types = prepared.types();
    this.nuisanceFits = nuisanceFits;
    this.influence = influence;
    Link link = nuisanceFits.likelihood().link();
    names = new ArrayList<>(link.names());
    theta = fit.theta();
    centres = link.centres();
    if (nuisanceFits.surface() != null) {
      BasisCurve level = nuisanceFits.surface().anchoredAt(nuisanceFits.anchor(), theta);
      terms = level.basis().terms();
      coefficients = level.coefficients();
    }
    if (nuisanceFits.likelihood().quadrature().layout() instanceof RowLayout.Margins margins) {
      joinMargins(margins, prepared.design(), fit);
    }
    for (int j = 0; hasIntercept() && j < theta.length; j++) {
      if (j != interceptOf(j)) {
        this.influence[interceptOf(j)] =
            Matrices.plus(this.influence[interceptOf(j)], -centres[j], this.influence[j]);
      }
    }
  }

  /** The names without the type that each belongs to. */
  List<String> namesOfOneType() {
    return nuisanceFits.likelihood().link() instanceof TypesLink link
        ? link.ofOne().names()
        : names;
  }

  private boolean hasIntercept() {
    return nuisanceFits.likelihood().link().logLinear()
        && namesOfOneType().get(0).equals(Link.INTERCEPT);
  }

  /** Each type has its own. */
  private int interceptOf(int parameter) {
    return parameter - parameter % namesOfOneType().size();
  }

  /** λ(u, t) = λ_space(u) λ_time(t) / N, and both margins pass through the first event. */
  private void joinMargins(RowLayout.Margins margins, Design design, Linearisation fit) {
    Quadrature quadrature = nuisanceFits.likelihood().quadrature();
    int corner = margins.corner(quadrature.sites());
    double[] mass = fit.mass();
    double shift = Math.log(fit.lambda()[corner] / Surface.countPerReplicate(quadrature, mass));
    terms = terms.subList(0, terms.size() - 1);
    coefficients = FittedModel.shifted(coefficients, terms, shift, coefficients.length - 1);
    if (!design.smooths().isEmpty()) {
      return;
    }
    // The intercept is log N - log ∫ exp(θᵀy), so an event moves it by 1 / N - mean(y)ᵀ δθ.
    double total = Surface.sum(mass, 0, quadrature.spaceRows());
    double[] own = new double[mass.length];
    Arrays.fill(own, 0, quadrature.spaceRows(), 1 / total);
    for (int j = 0; j < theta.length; j++) {
      double[] y = design.targets().get(j).values();
      double mean = Matrices.dot(mass, y) / total - y[corner];
      own = Matrices.plus(own, centres[j] - mean, influence[j]);
    }
    List<double[]> columns = new ArrayList<>(List.of(influence));
    columns.add(0, own);
    influence = columns.toArray(double[][]::new);
    names.add(0, Link.INTERCEPT);
    theta = prepend(coefficients[0], theta);
    centres = prepend(0, centres);
    terms = List.of();
    coefficients = new double[0];
  }

  private static double[] prepend(double first, double[] rest) {
    double[] all = new double[1 + rest.length];
    all[0] = first;
    System.arraycopy(rest, 0, all, 1, rest.length);
    return all;
  }

  List<String> names() {
    return names;
  }

  double[] coef() {
    double[] coef = theta.clone();
    for (int j = 0; hasIntercept() && j < theta.length; j++) {
      coef[interceptOf(j)] -= theta[j] * centres[j];
    }
    return coef;
  }

  double[][] influence() {
    return influence;
  }

  FittedModel model(
      ClusterFit clusters,
      ScaleFit scales,
      Sandwich.Covariance covariance,
      int resolution,
      String approx,
      ImageTable images) {
    return model(
        clusters,
        scales,
        covariance.scaleShare(),
        Arrays.stream(covariance.df()).min().orElseThrow(),
        resolution,
        approx,
        images);
  }

  /** Enough to give the intensity, before the variance is known. */
  FittedModel meanModel() {
    return model(null, null, null, Double.NaN, 0, null, null);
  }

  private FittedModel model(
      ClusterFit clusters,
      ScaleFit scales,
      double[][] scaleShare,
      double df,
      int resolution,
      String approx,
      ImageTable images) {
    double[] smoothing = terms.isEmpty() ? new double[0] : nuisanceFits.smoother().smoothing();
    return new FittedModel(
        names,
        theta,
        centres,
        terms,
        coefficients,
        smoothing,
        nuisanceFits.correction(),
        clusters,
        scales,
        scaleShare,
        df,
        resolution,
        approx,
        types,
        images,
        FittedModel.FORMAT);
  }
}
