package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.estimation.Deconfounder;
import org.spcrossfit.internal.estimation.Evidence;
import org.spcrossfit.internal.estimation.Learned;
import org.spcrossfit.internal.model.Curve;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.model.Intensity;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.LogLinearLink;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.model.Start;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.Identification;
import org.spcrossfit.internal.nuisance.KernelSmoother;
import org.spcrossfit.internal.nuisance.Probe;
import org.spcrossfit.internal.nuisance.RowRegression;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.nuisance.SplineSmoother;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Term;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/** Builds the model, fits it to all events, and learns the nuisance on each fold's complement. */
final class FirstStage {
  private final Design design;
  private final Options options;
  private final Workers workers;
  private final Likelihood likelihood;
  private final Learned learned;
  private final Evidence evidence;
  private SplineSmoother spline;
  private Deconfounder deconfounder;

  FirstStage(Prepared prepared, Options options, Remarks remarks, Workers workers) {
    this.design = prepared.design();
    this.options = options;
    this.workers = workers;
    Quadrature quadrature = prepared.quadrature();
    Checks.formula(design, options, quadrature.events().size());
    Intensity intensity = new Intensity(design.rows(), link(quadrature), design.offset());
    likelihood = new Likelihood(quadrature, intensity, options.maxIterations());
    Probe probe = new Probe(likelihood);
    Checks.levels(design, likelihood);
    double[] ranges = Identification.ranges(design, probe);
    Start start = Start.of(likelihood, options, workers);
    boolean plain = design.smooths().isEmpty() && !quadrature.margins();
    Learned whole = plain ? parametric(start) : smoothed(start, probe, remarks);
    evidence = Evidence.of(whole, workers);
    Link link = likelihood.link();
    for (int j = 0; link.logLinear() && j < ranges.length; j++) {
      int parameter = j + link.size() - ranges.length;
      evidence.requireFinite(parameter, link.names().get(parameter), ranges[j]);
    }
    if (design.smooths().isEmpty()) {
      learned = whole;
    } else if (options.learner() instanceof Learner.Custom custom) {
      RowRegression regression =
          new RowRegression(likelihood, new Variables(design), custom.regressor());
      learned = Learned.byBlocks(regression, spline, options, workers);
      deconfounder = new Deconfounder(regression, options, workers);
    } else {
      learned = Learned.thinned(likelihood, whole.smoother(), options, remarks.warnings(), workers);
    }
  }

  Learned learned() {
    return learned;
  }

  Evidence evidence() {
    return evidence;
  }

  /** The spline fit that every learner starts from; null with no nuisance. */
  SplineSmoother spline() {
    return spline;
  }

  /** Null unless the nuisance is learned by the user's own method. */
  Deconfounder deconfounder() {
    return deconfounder;
  }

  private Link link(Quadrature quadrature) {
    if (GeneralLink.wanted(options)) {
      return new GeneralLink(design, options);
    }
    boolean intercept = design.intercept() && design.smooths().isEmpty() && !quadrature.margins();
    int first = intercept ? 1 : 0;
    double[] centres = new double[first + design.targets().size()];
    double[] weight = quadrature.weight();
    double total = 0;
    for (double value : weight) {
      total += value;
    }
    for (int j = first; design.intercept() && j < centres.length; j++) {
      double[] values = design.targets().get(j - first).values();
      centres[j] = mostlyZero(values, weight, total) ? 0 : Matrices.dot(weight, values) / total;
    }
    return new LogLinearLink(design.targets(), intercept, centres);
  }

  /** Such a column's mean is within its deviation, and left as it is, its zeros cost no work. */
  private static boolean mostlyZero(double[] values, double[] weight, double total) {
    double zero = 0;
    for (int row = 0; row < values.length; row++) {
      zero += values[row] == 0 ? weight[row] : 0;
    }
    return zero > total / 2;
  }

  private Learned parametric(Start start) {
    Checks.memory(design, start.theta().length, 0, 0);
    Profile profile = Profile.whole(likelihood, start.theta(), Curve.constant(0));
    Identification.independent(likelihood.link(), profile.at(start.theta(), workers).information());
    return Learned.parametric(likelihood, profile.maximise(Scoring.TIGHT, workers).x());
  }

  private Learned smoothed(Start start, Probe probe, Remarks remarks) {
    Quadrature quadrature = likelihood.quadrature();
    Variables variables = new Variables(design, quadrature);
    Learner learner = options.learner();
    int knots = learner instanceof Learner.Spline chosen ? chosen.k() : 0;
    SplineTerms maker = new SplineTerms(probe, knots, remarks.notes());
    List<Term> terms =
        learner instanceof Learner.Custom ? maker.additive(variables) : maker.of(design.smooths());
    if (quadrature.margins()) {
      terms = SplineTerms.withTimeMargin(terms);
    }
    Checks.memory(design, start.theta().length, Basis.slots(terms), options.folds());
    if (likelihood.link().logLinear()) {
      Identification.notFunctions(design, probe);
    }
    Basis basis = new Basis(terms, variables, design.rows(), workers);
    spline = new SplineSmoother(likelihood, basis, start, workers);
    Smoother smoother = spline;
    if (learner instanceof Learner.Kernel kernel && !design.smooths().isEmpty()) {
      smoother = new KernelSmoother(likelihood, variables, probe, kernel, spline, workers);
    }
    return Learned.unsplit(likelihood, smoother);
  }
}
