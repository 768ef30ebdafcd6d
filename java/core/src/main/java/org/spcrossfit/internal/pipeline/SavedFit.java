package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/**
 * A fit with its data, and all that further analyses need of it. Each part is rebuilt when first
 * asked for.
 */
public final class SavedFit {
  /** A derivative this small, in a quantity of the order of 1, is rounding. */
  private static final double ROUNDING = 1e-9;

  private final Job job;
  private final FittedModel model;
  private final Coefficients coefficients;
  private final Workers workers;
  private final Preparer preparer;
  private final Lazy<Prepared> prepared;
  private final Lazy<LinearisedFit> linearised;
  private final Lazy<Uncertainty> uncertainty;
  private final Lazy<LogRates> rates;

  public SavedFit(Job data, FittedModel model, Coefficients coefficients, Workers given) {
    this.job = SchemeChoice.of(data, model);
    this.model = model;
    this.coefficients = coefficients;
    workers = given.withThreads(job.options().threads());
    preparer = new Preparer(job, model, workers);
    prepared = Lazy.of(() -> preparer.prepare(job.events(), workers));
    linearised =
        Lazy.of(
            () ->
                new LinearisedFit(
                    job, Restored.of(prepared(), model, job.options(), workers), model, workers));
    uncertainty = Lazy.of(() -> new Uncertainty(linearised.get(), model, workers));
    rates = Lazy.of(() -> new LogRates(model, prepared().design(), job.options(), workers));
  }

  public Job job() {
    return job;
  }

  public FittedModel model() {
    return model;
  }

  public Coefficients coefficients() {
    return coefficients;
  }

  public Workers workers() {
    return workers;
  }

  /** The rows that it was fitted on. */
  public Prepared prepared() {
    return prepared.get();
  }

  /** The types that are compared with the controls, by number; 0 alone if there are none. */
  public int[] types() {
    return model.types().isEmpty() ? new int[1] : Subsets.sequence(1, model.types().size() - 1);
  }

  /** The names of the coefficients of any one type. */
  public List<String> namesOfOneType() {
    int prefix = types().length > 1 ? model.types().get(1).length() + 1 : 0;
    return model.names().stream()
        .limit(model.names().size() / types().length)
        .map(name -> name.substring(prefix))
        .toList();
  }

  /** Each coefficient's term. */
  public List<String> termOf() {
    return Coefficients.termOf(prepared().design(), namesOfOneType(), model.names().size());
  }

  /** Each image's unit, from 0. */
  public int[] unitOf() {
    int[] unitOf = Dependence.of(job).unitOf();
    return unitOf != null ? unitOf : Subsets.sequence(0, job.domains().size());
  }

  /** The covariates' own values on its rows. */
  public List<Design.Column> covariates() {
    return preparer.covariates(prepared().quadrature().sites());
  }

  /** The model on its own rows. */
  public LogRates rates() {
    return rates.get();
  }

  /** The model on a design from {@code DesignSource.evaluate}. */
  public LogRates rates(Design design) {
    Gaps gaps = new Gaps(design);
    return new LogRates(model, gaps.design(), job.options(), workers).without(gaps);
  }

  /** The expected events on each of the solver's rows. */
  public double[] mass() {
    return linearised.get().fit.mass();
  }

  /** The objective on the solver's rows. */
  public Likelihood likelihood() {
    return linearised.get().likelihood;
  }

  /**
   * What the nuisance cannot explain of each coefficient's column; null for an intercept that the
   * solver did not have.
   */
  public double[][] efficient() {
    double[][] solvers = linearised.get().fit.efficient(workers);
    double[][] all = new double[model.names().size()][];
    System.arraycopy(solvers, 0, all, all.length - solvers.length, solvers.length);
    return all;
  }

  /** The clustering of the residuals. */
  public ScaleFit scales() {
    return linearised.get().scales();
  }

  public AddedTerm addedTerm() {
    return new AddedTerm(
        linearised.get(), model, coefficients.directions(), job.options(), workers);
  }

  /** The estimates for another design on the same rows, with the same options. */
  public Coefficients refit(Design other) {
    Prepared own = prepared();
    return new Fitter(
            job, new Prepared(own.quadrature(), other, List.of(), own.types(), own.rows()), workers)
        .coefficients();
  }

  /**
   * The error of a quantity of the order of 1, such as a logarithm, from its gradient as {@link
   * LogRates} gives it.
   */
  public Coefficients.StandardError error(double[] gradient) {
    int p = model.theta().length;
    if (Arrays.stream(gradient, p, gradient.length).allMatch(value -> Math.abs(value) < ROUNDING)) {
      return coefficients.error(uncentred(Arrays.copyOf(gradient, p)));
    }
    LinearisedFit saved = linearised.get();
    double[] own = forSolver(gradient);
    int first = saved.firstParameter;
    // An intercept that the solver held in its basis is that basis's first coefficient.
    double[] contrast = new double[saved.basis.size()];
    System.arraycopy(own, first == 0 ? p : 0, contrast, 0, first == 0 ? own.length - p - 1 : 1);
    return uncertainty
        .get()
        .of(
            Arrays.copyOfRange(own, first, p),
            contrast,
            total ->
                coefficients
                    .error(uncentred(Subsets.joined(List.of(new double[first], total))))
                    .value());
  }

  /** From derivatives in θ, which is for centred covariates, to those in the coefficients. */
  private double[] uncentred(double[] inTheta) {
    int each = inTheta.length / types().length;
    boolean hasIntercept = namesOfOneType().get(0).equals(Link.INTERCEPT);
    return IntStream.range(0, inTheta.length)
        .mapToDouble(
            j -> inTheta[j] + (hasIntercept ? model.centres()[j] * inTheta[j - j % each] : 0))
        .toArray();
  }

  /**
   * In margins the model's constant is the solver's plus log(λ_time(t₀) / N), which moves with θ
   * and η.
   */
  private double[] forSolver(double[] gradient) {
    Quadrature rows = prepared().rows();
    double[] own = gradient.clone();
    if (rows.layout() instanceof RowLayout.Margins margins) {
      double level = gradient[gradient.length - 1];
      double[] mass = mass();
      double total = Surface.sum(mass, margins.spaceRows(), mass.length);
      rates().add(own, margins.corner(rows.sites()), level);
      for (int row = margins.spaceRows(); row < mass.length; row++) {
        rates().add(own, row, -level * mass[row] / total);
      }
    }
    return own;
  }
}
