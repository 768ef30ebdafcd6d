package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.contrast.ClusterEstimator;
import org.spcrossfit.internal.estimation.Estimate;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.QuasiLikelihood;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.scales.FittedColumns;
import org.spcrossfit.internal.scales.ScaleEstimator;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;

/** One fit from end to end: discretise, estimate, find the clustering, infer. */
public final class Fitter {
  /** The last step on a fold is at most 0.03 standard errors, and leaves an error of its square. */
  private static final double FOLD_TOLERANCE = 1e-3;

  private static final int EVENTS_PER_COEFFICIENT = 10;

  private final Job job;
  private final Options options;
  private final Prepared prepared;
  private final Quadrature quadrature;
  private final Workers workers;
  private final Remarks remarks = new Remarks();

  /** Whether weighting or quasi-likelihood has replaced the ordinary fit. */
  private boolean reweighted;

  private final FirstStage first;
  private final Reweighting reweighting;
  private final Reweighting.Result ordinary;

  /** Finds the ordinary estimate, which is enough to judge the grid. */
  Fitter(Job job, Prepared prepared, Workers workers) {
    this.job = job;
    this.options = job.options();
    this.prepared = prepared;
    this.quadrature = prepared.quadrature();
    this.workers = workers;
    remarks.addAll(job.remarks());
    remarks.warnings().addAll(UnusedOptions.warnings(job, prepared.design()));
    remarks.warnings().addAll(prepared.warnings());
    remarks.notes().addAll(quadrature.notes());
    remarks.warnings().addAll(job.design().warnings());
    remarks.warnings().addAll(TrueAreas.offsetWarnings(job.domain(), prepared));
    workers.report("fitting", 0.1);
    first = new FirstStage(prepared, options, remarks, workers);
    NuisanceFits nuisanceFits = first.nuisanceFits();
    // A nonlinear model's bias of order 1 / n would be V times as large in the mean of V folds.
    boolean pool =
        !nuisanceFits.likelihood().link().logLinear()
            || !first.parameterSupport().suffices(nuisanceFits.folds());
    Estimate estimate =
        Estimate.of(
            nuisanceFits,
            (profile, own) -> profile.maximise(FOLD_TOLERANCE, own).x(),
            pool,
            workers);
    Linearisation fit = Linearisation.of(nuisanceFits, estimate.theta(), workers);
    reweighting =
        new Reweighting(nuisanceFits, first.spline(), first.deconfounder(), pool, options, workers);
    ordinary =
        prepared.design().tests() == null
            ? reweighting.ordinary(estimate, fit)
            : reweighting.given(testColumns(nuisanceFits.likelihood().link(), fit), fit);
  }

  /** Fits on as many threads as the job's options say. */
  public static FitResult fit(Job job, Workers workers) {
    Workers own = workers.withThreads(job.options().threads());
    Checks.options(job);
    return fit(job, new Preparer(job, own), own);
  }

  static FitResult fit(Job job, Preparer preparer, Workers workers) {
    workers.report("discretising", 0);
    try {
      return Refinement.fit(job, preparer, workers);
    } catch (SpcrossfitException e) {
      // A suspect value is the likely cause, and a failed fit has no other way to name it.
      List<String> suspect = job.design().warnings();
      throw suspect.isEmpty()
          ? e
          : new SpcrossfitException(e.kind(), e.getMessage() + " " + String.join(" ", suspect));
    }
  }

  /** In standard errors. */
  double integralError(Preparer preparer) {
    Linearisation fit = ordinary.fit();
    FittedModel model =
        new Parameters(
                first.nuisanceFits(),
                prepared.design(),
                fit,
                fit.influence(ordinary.test(), workers))
            .meanModel();
    return IntegralError.of(preparer, prepared, model, fit.mass(), options, workers);
  }

  /** {@code resolution} is that to which the grid was refined, or 0. */
  FitResult finish(Remarks ofGrid, int resolution) {
    remarks.addAll(ofGrid);
    workers.report("measuring the clustering", 0.7);
    Solved solved = solved(ordinary);
    ClusterFit clusters =
        ClusterEstimator.estimate(
            quadrature, solved.surface.mass(), solved.surface.atEvents(), options, workers);
    remarks.notes().addAll(clusters.notes());
    remarks.warnings().addAll(clusters.warnings());
    boolean byScale = solved.scales != null && Chosen.method(options) == Method.QL;
    boolean clustered = byScale ? solved.scales.clustered() : clusters.clustered();
    if (Chosen.method(options) != Method.CL && !clustered) {
      remarks.notes().add("There is no clustering to allow for, so this is the ordinary fit.");
    } else if (Chosen.method(options) != Method.CL) {
      workers.report("solving for the weights", 0.8);
      solved = reweighted(solved, clusters);
      reweighted = true;
    }

    workers.report("standard errors", 0.9);
    return infer(first.nuisanceFits(), solved, clusters, resolution);
  }

  /**
   * An estimate with what its variance needs.
   *
   * @param scales the clustering of its own residuals; null if a family or a known g is to be used
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Solved(
      Reweighting.Result result, Surface surface, double[][] influence, ScaleFit scales) {}

  private Solved solved(Reweighting.Result result) {
    Linearisation fit = result.fit();
    double[][] influence = fit.influence(result.test(), workers);
    ScaleFit scales = null;
    if (Chosen.byScale(options)) {
      FittedColumns columns = fit.columns(influence, first.spline(), splineFit(), workers);
      scales =
          new ScaleEstimator(quadrature, columns, options.pcfCorrection(), workers)
              .estimate(mixesSpaceAndTime());
    }
    return new Solved(result, Surface.of(quadrature, fit.lambda(), fit.mass()), influence, scales);
  }

  /** Every learner but the splines takes the nuisance variables jointly. */
  private boolean mixesSpaceAndTime() {
    Design design = prepared.design();
    return !job.reads().separable()
        || GeneralLink.wanted(options)
        || design.tests() != null
        || !splineFit();
  }

  private boolean splineFit() {
    return prepared.design().smooths().isEmpty() || NuisanceLearner.of(options).additive();
  }

  private Solved reweighted(Solved plain, ClusterFit clusters) {
    Linearisation start = plain.result.fit();
    if (Chosen.method(options) == Method.WCL) {
      return solved(reweighting.weighted(clusters, options, start));
    }
    PairOperator pairs =
        plain.scales == null
            ? PairOperator.of(quadrature, clusters, options.taper(), options.workingGrid(), workers)
            : plain.scales.operator(quadrature, options.taper(), options.workingGrid(), workers);
    QuasiLikelihood quasi = new QuasiLikelihood(reweighting, pairs, options, workers);
    Solved solved = solved(quasi.solve(start));
    if (solved.scales == null) {
      return solved;
    }
    double[][] influence = quasi.cautiousInfluence(solved.result, solved.influence);
    return new Solved(solved.result, solved.surface, influence, solved.scales);
  }

  /** The user's columns, with a constant for the intercept, which lets the others be centred. */
  private double[][] testColumns(Link link, Linearisation fit) {
    Design design = prepared.design();
    boolean constant = link.names().contains(Link.INTERCEPT);
    int wanted = link.size() - (constant ? 1 : 0);
    if (design.tests().size() != wanted) {
      throw input(
          "test_function has %d columns, but needs %d: one for each coefficient but the intercept.",
          design.tests().size(), wanted);
    }
    List<double[]> columns = new ArrayList<>();
    double total = Arrays.stream(fit.mass()).sum();
    for (Design.Column column : design.tests()) {
      double mean = constant ? Matrices.dot(column.values(), fit.mass()) / total : 0;
      columns.add(Arrays.stream(column.values()).map(value -> value - mean).toArray());
    }
    if (constant) {
      double[] ones = new double[design.rows()];
      Arrays.fill(ones, 1);
      columns.add(link.names().indexOf(Link.INTERCEPT), ones);
    }
    return columns.toArray(double[][]::new);
  }

  private FitResult infer(
      NuisanceFits nuisanceFits, Solved solved, ClusterFit clusters, int resolution) {
    Design design = prepared.design();
    Reweighting.Result result = solved.result;
    Surface surface = solved.surface;
    Linearisation fit = result.fit();
    Parameters parameters = new Parameters(nuisanceFits, design, fit, solved.influence);
    var covariance =
        new Sandwich(quadrature, surface.mass(), clusters, solved.scales, options, workers)
            .covariance(parameters.influence());
    Coefficients coefficients =
        new Coefficients(
            parameters.names(),
            parameters.coef(),
            covariance.matrix(),
            covariance.df(),
            covariance.dummyShare());
    int events = quadrature.events().size();
    int count = coefficients.names().size();
    if (events < EVENTS_PER_COEFFICIENT * count) {
      remarks
          .warnings()
          .add(
              "There are only %s events for %s coefficients, so the intervals are rough."
                  .formatted(events, count));
    }
    if (solved.scales != null) {
      new ScaleAdvice(solved.scales.bands(), design, options)
          .addTo(remarks, coefficients, covariance.scaleShare());
    }
    boolean nuisance = !design.smooths().isEmpty();
    return new FitResult(
        coefficients,
        coefficients.termTests(design),
        result.estimate().byFold(),
        nuisance ? result.estimate().bySplit() : List.of(coefficients.coef()),
        events,
        events == job.events().size() && job.events().count() == null
            ? null
            : quadrature.eventSource(),
        TrueAreas.measure(job.domain().plane(), quadrature),
        TrueAreas.logLikelihood(job.domain().plane(), surface),
        clusters.isPoisson() && Chosen.method(options) == Method.CL && design.tests() == null,
        count + (nuisance ? fit.nuisanceFreedom() - quadrature.layout().extraConstants() : 0),
        nuisanceFits.smoother() == null ? null : nuisanceFits.smoother().bandwidth(),
        new SummaryWriter(job, design, nuisanceFits, result, reweighted, clusters)
            .write(coefficients, remarks),
        parameters.model(clusters, solved.scales, covariance, resolution));
  }
}
