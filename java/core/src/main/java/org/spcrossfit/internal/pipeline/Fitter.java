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
import org.spcrossfit.internal.inference.BetweenUnits;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.scales.FittedColumns;
import org.spcrossfit.internal.scales.ScaleEstimator;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Lazy;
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
  private final Dependence dependence;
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
    this.quadrature = prepared.rows();
    this.dependence = Dependence.of(job);
    this.workers = workers;
    remarks.addAll(job.remarks());
    remarks.warnings().addAll(UnusedOptions.warnings(job, prepared.design()));
    remarks.warnings().addAll(prepared.warnings());
    remarks.notes().addAll(quadrature.notes());
    remarks.warnings().addAll(job.design().warnings());
    if (job.study().isSingle()) {
      remarks.warnings().addAll(TrueAreas.offsetWarnings(job.domain(), prepared));
    }
    workers.report("fitting", 0.1);
    first = new FirstStage(prepared, options, remarks, workers);
    NuisanceFits nuisanceFits = first.nuisanceFits();
    // A nonlinear model's bias of order 1 / n would be V times as large in the mean of V folds.
    boolean pool =
        !nuisanceFits.likelihood().link().logLinear()
            || !first.parameterSupport().suffices(nuisanceFits.folds());
    double tolerance =
        pool || nuisanceFits.folds() == 1
            ? FOLD_TOLERANCE
            : Scoring.tolerance(
                FOLD_TOLERANCE, first.parameterSupport().leastEvents() / nuisanceFits.folds());
    Estimate estimate =
        Estimate.of(
            nuisanceFits, (profile, own) -> profile.maximise(tolerance, own).x(), pool, workers);
    Linearisation fit = Linearisation.of(nuisanceFits, estimate.theta(), workers);
    reweighting =
        new Reweighting(nuisanceFits, first.spline(), first.deconfounder(), pool, options, workers);
    ordinary =
        prepared.design().tests() == null
            ? reweighting.ordinary(estimate, fit)
            : reweighting.given(testColumns(nuisanceFits.likelihood().link(), fit), fit);
  }

  /** Fits on as many threads as the job's options say. */
  public static FitResult fit(Job given, Workers workers) {
    Workers own = workers.withThreads(given.options().threads());
    Checks.options(given);
    Job job = SchemeChoice.planned(given);
    try {
      return fit(job, new Preparer(job, own), own);
    } catch (SpcrossfitException e) {
      if (e.kind() != SpcrossfitException.Kind.MEMORY || !SchemeChoice.isOurs(job)) {
        throw e;
      }
      Job lighter = SchemeChoice.logistic(job);
      return fit(lighter, new Preparer(lighter, own), own);
    }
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

  /**
   * The estimates alone, without the cost of describing the clusters where nothing rests on that.
   */
  Coefficients coefficients() {
    return finish(
            new Remarks(), 0, !Chosen.byScale(options) || Chosen.method(options) == Method.WCL)
        .coefficients();
  }

  /** In standard errors. */
  double integralError(Preparer preparer) {
    Linearisation fit = ordinary.fit();
    FittedModel model =
        new Parameters(first.nuisanceFits(), prepared, fit, fit.influence(ordinary.test(), workers))
            .meanModel();
    return IntegralError.of(preparer, prepared, model, fit.mass(), options, workers);
  }

  /** {@code resolution} is that to which the grid was refined, or 0. */
  FitResult finish(Remarks ofGrid, int resolution) {
    return finish(ofGrid, resolution, true);
  }

  private FitResult finish(Remarks ofGrid, int resolution, boolean describe) {
    remarks.addAll(ofGrid);
    workers.report("measuring the clustering", 0.7);
    // The two do not depend on each other, and each has steps that only one thread can do.
    Lazy<Solved> plain = Lazy.of(() -> solved(ordinary));
    Lazy<ClusterFit> family = Lazy.of(() -> clusters(describe));
    workers.each(2, part -> (part == 0 ? plain : family).get());
    Solved solved = plain.get();
    ClusterFit clusters = family.get();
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
   * @param units null unless the variance is between units
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Solved(
      Reweighting.Result result,
      Surface surface,
      double[][] influence,
      ScaleFit scales,
      BetweenUnits units) {}

  private ClusterFit clusters(boolean describe) {
    if (!job.study().isSingle() || !describe) {
      return Chosen.byScale(options) || dependence.betweenUnits()
          ? ClusterFit.UNDESCRIBED
          : ClusterFit.poisson(ClusterFit.FitNotes.NONE);
    }
    Surface surface = Surface.of(quadrature, ordinary.fit().lambda(), ordinary.fit().mass());
    return ClusterEstimator.estimate(
        quadrature, surface.mass(), surface.atEvents(), options, workers);
  }

  private Solved solved(Reweighting.Result result) {
    Linearisation fit = result.fit();
    double[][] influence = fit.influence(result.test(), workers);
    ScaleFit scales = null;
    BetweenUnits units = null;
    if (Chosen.byScale(options) || dependence.betweenUnits()) {
      FittedColumns columns =
          fit.columns(
              influence, first.spline() == null ? null : first.spline()::hat, splineFit(), workers);
      if (dependence.betweenUnits()) {
        units = new BetweenUnits(quadrature, dependence.unitOf(), columns, fit.residual(), workers);
      } else {
        scales =
            ScaleEstimator.estimate(
                quadrature, columns, options.pcfCorrection(), mixesSpaceAndTime(), workers);
      }
    }
    return new Solved(
        result, Surface.of(quadrature, fit.lambda(), fit.mass()), influence, scales, units);
  }

  /** Every learner but the splines takes the nuisance variables jointly. */
  private boolean mixesSpaceAndTime() {
    Design design = prepared.design();
    return !job.reads().separable()
        || GeneralLink.wanted(options)
        || design.tests() != null
        || job.study().comparesTypes()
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
    return new Solved(solved.result, solved.surface, influence, solved.scales, null);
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
    Parameters parameters = new Parameters(nuisanceFits, prepared, fit, solved.influence);
    Sandwich sandwich =
        solved.units != null
            ? new Sandwich(solved.units)
            : new Sandwich(quadrature, surface.mass(), clusters, solved.scales, options, workers);
    var covariance = sandwich.covariance(parameters.influence());
    dependence.addTo(remarks, parameters.names(), covariance);
    Coefficients coefficients =
        new Coefficients(
            parameters.names(),
            parameters.coef(),
            covariance.matrix(),
            covariance.df(),
            covariance.dummyShare(),
            dependence.betweenUnits() ? Integer.MAX_VALUE : Math.max(1, quadrature.types() - 1));
    int events = quadrature.events().size();
    Study study = job.study();
    int count = coefficients.names().size();
    if (events < EVENTS_PER_COEFFICIENT * count) {
      remarks
          .warnings()
          .add(
              "There are only %s events for %s coefficients, so the intervals are rough."
                  .formatted(events, count));
    }
    if (solved.scales != null) {
      new ScaleAdvice(solved.scales.bands(), design, options, study.isSingle())
          .addTo(remarks, coefficients, covariance.scaleShare());
    }
    boolean nuisance = !design.smooths().isEmpty();
    List<String> termOf =
        Coefficients.termOf(design, parameters.namesOfOneType(), parameters.names().size());
    List<Coefficients.TermTest> tests = coefficients.termTests(termOf, design);
    ImageTable images =
        !study.hasImages()
            ? null
            : ImageTable.of(
                study,
                quadrature,
                surface.mass(),
                dependence,
                solved.units == null ? null : solved.units.shifts(parameters.influence()),
                count);
    return new FitResult(
        coefficients,
        termOf,
        tests,
        result.estimate().byFold(),
        nuisance ? result.estimate().bySplit() : List.of(coefficients.coef()),
        events,
        events == job.events().size() && job.events().count() == null
            ? null
            : Arrays.stream(quadrature.eventSource()).sorted().toArray(),
        TrueAreas.measure(job, prepared.quadrature()),
        TrueAreas.logLikelihood(job, surface),
        clusters.isPoisson() && Chosen.method(options) == Method.CL && design.tests() == null,
        count + (nuisance ? fit.nuisanceFreedom() - quadrature.layout().extraConstants() : 0),
        nuisanceFits.smoother() == null ? null : nuisanceFits.smoother().bandwidth(),
        new SummaryWriter(job, design, nuisanceFits, result, reweighted, clusters)
            .write(coefficients, tests, remarks),
        parameters.model(
            clusters, solved.scales, covariance, resolution, options.approx(), images));
  }
}
