package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.estimation.Deconfounder;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.ParameterSupport;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.learner.SplineStart;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.LogLinearLink;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.RowIntensity;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.model.Start;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.Identification;
import org.spcrossfit.internal.nuisance.RowSubsample;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.SplineSmoother;
import org.spcrossfit.internal.nuisance.SplineTerms;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;

/** Builds the model, fits it to all events, and learns the nuisance on each fold's complement. */
final class FirstStage {
  private final Design design;
  private final Options options;
  private final Workers workers;
  private final Likelihood likelihood;
  private final NuisanceFits nuisanceFits;
  private final ParameterSupport parameterSupport;
  private final NuisanceLearner learner;
  private SplineStart splines;
  private Deconfounder deconfounder;

  FirstStage(Prepared prepared, Options options, Remarks remarks, Workers workers) {
    this.design = prepared.design();
    this.options = options;
    this.workers = workers;
    this.learner = NuisanceLearner.of(options);
    Quadrature quadrature = prepared.quadrature();
    Checks.formula(design, options, quadrature.events().size());
    Link link = link(quadrature);
    likelihood =
        new Likelihood(
            prepared.rows(),
            RowIntensity.of(design, link, prepared.types()),
            options.maxIterations());
    RowSubsample subsample = new RowSubsample(likelihood);
    Checks.levels(design, likelihood, prepared.types());
    double[] ranges = Identification.ranges(design, subsample);
    Start start = Start.of(likelihood, options, workers);
    boolean plain = isPlain(quadrature);
    NuisanceFits whole = plain ? parametric(start) : smoothed(start, subsample, remarks);
    parameterSupport = ParameterSupport.of(whole, workers);
    List<String> names = likelihood.link().names();
    for (int parameter = 0; link.logLinear() && parameter < names.size(); parameter++) {
      int j = parameter % link.size() + ranges.length - link.size();
      if (j >= 0) {
        parameterSupport.requireFinite(parameter, names.get(parameter), ranges[j]);
      }
    }
    if (design.smooths().isEmpty()) {
      nuisanceFits = whole;
    } else {
      NuisanceLearner.CrossFitted crossFitted =
          learner.crossFit(splines, whole.smoother(), options, remarks.warnings(), workers);
      nuisanceFits = crossFitted.fits();
      deconfounder = crossFitted.deconfounder();
    }
  }

  NuisanceFits nuisanceFits() {
    return nuisanceFits;
  }

  ParameterSupport parameterSupport() {
    return parameterSupport;
  }

  /** The spline fit that every learner starts from; null with no nuisance. */
  SplineSmoother spline() {
    return splines == null ? null : splines.spline();
  }

  /** Null unless the nuisance is learned by the user's own method. */
  Deconfounder deconfounder() {
    return deconfounder;
  }

  /** Whether η is one constant, which then needs no basis. */
  private boolean isPlain(Quadrature quadrature) {
    return design.smooths().isEmpty() && quadrature.layout().extraConstants() == 0;
  }

  private Link link(Quadrature quadrature) {
    if (GeneralLink.wanted(options)) {
      return new GeneralLink(design, options);
    }
    boolean intercept = design.intercept() && isPlain(quadrature);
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

  private NuisanceFits parametric(Start start) {
    Checks.memory(design, likelihood, 0, 0);
    Profile profile = Profile.whole(likelihood, start.theta(), NuisanceCurve.constant(0));
    Identification.independent(likelihood.link(), profile.at(start.theta(), workers).information());
    return NuisanceFits.parametric(likelihood, profile.maximise(Scoring.TIGHT, workers).x());
  }

  private NuisanceFits smoothed(Start start, RowSubsample subsample, Remarks remarks) {
    Quadrature quadrature = likelihood.quadrature();
    Variables variables = new Variables(design, quadrature);
    List<SmoothTerm> terms =
        SplineTerms.inLayout(
            learner.startingTerms(design, variables, subsample, remarks.notes()).stream()
                .map(term -> term.forTypes(quadrature.types()))
                .toList(),
            quadrature.layout());
    Checks.memory(design, likelihood, Basis.slots(terms), options.folds());
    if (likelihood.link().logLinear()) {
      Identification.varyWithinLevels(design, quadrature.places().weight());
      Identification.notFunctions(design, subsample);
    }
    Basis basis = new Basis(terms, variables, quadrature.rows(), workers);
    splines =
        new SplineStart(
            likelihood,
            variables,
            subsample,
            new SplineSmoother(likelihood, basis, start, workers));
    return NuisanceFits.unsplit(
        likelihood,
        design.smooths().isEmpty() ? splines.spline() : learner.smoother(splines, workers));
  }
}
