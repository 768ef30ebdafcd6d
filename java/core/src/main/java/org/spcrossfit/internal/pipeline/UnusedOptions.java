package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.choice.FieldCorrelation;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.support.Chosen;

/**
 * Finds the options that were set but play no part in a fit, so that none is ignored in silence.
 */
final class UnusedOptions {
  private final Options options;
  private final List<String> warnings = new ArrayList<>();

  private UnusedOptions(Options options) {
    this.options = options;
  }

  static List<String> warnings(Job job, Design design) {
    UnusedOptions found = new UnusedOptions(job.options());
    found.clustering(job);
    found.nuisance(design);
    if (job.study().comparesTypes()) {
      found.noIntegral();
    } else {
      found.integral(job.domain());
    }
    if (!design.variables().isEmpty() && !GeneralLink.wanted(job.options())) {
      found.add("variable()", "with an intensity expression");
    }
    return found.warnings;
  }

  private void clustering(Job job) {
    boolean between = Dependence.of(job).betweenUnits();
    check("clusters", !between || Chosen.byScale(options), "without unit");
    FamilyName family = options.pcf() == null ? Chosen.family(options) : null;
    boolean matern = FieldCorrelation.MATERN.label().equals(options.covariance());
    boolean estimated = options.pcf() == null && family != FamilyName.POISSON;
    check("clusters", options.pcf() == null, "without a known pcf");
    check("covariance", family == FamilyName.LGCP, "with clusters = \"LGCP\"");
    check(
        "nu",
        family == FamilyName.VAR_GAMMA || (family == FamilyName.LGCP && matern),
        "to \"VarGamma\" clusters, and to \"LGCP\" with covariance = \"matern\"");
    check(
        "rmax",
        estimated && job.study().isSingle(),
        "where the clustering is estimated" + (job.study().isSingle() ? "" : " by a family"));
    check("pcf_correction", estimated && !between, "where the clustering is estimated");
    check("taper", Chosen.method(options) != Method.CL, "with method = \"wcl\" or \"ql\"");
    check("working_grid", Chosen.method(options) == Method.QL, "with method = \"ql\"");
  }

  private void nuisance(Design design) {
    boolean smooths = !design.smooths().isEmpty();
    String withSmooth = "to a formula with an s() term";
    if (options.foldLabels() != null && !smooths) {
      add("folds", withSmooth);
    } else {
      check(
          "folds",
          smooths && options.foldLabels() == null,
          smooths ? "where no fold labels are given" : withSmooth);
    }
    check(
        "repeats",
        smooths && (options.folds() > 1 || options.repeats() == 1),
        smooths ? "with two or more folds" : withSmooth);
    check("learner", smooths, withSmooth);
    for (Design.Smooth smooth : design.smooths()) {
      boolean knotted = smooth.columns().stream().anyMatch(column -> !column.isFactor());
      if (smooth.k() > 0 && !(knotted && NuisanceLearner.of(options).additive())) {
        add("k in " + smooth.label(), "to numeric variables with the spline learner");
      }
      if (smooth.period() > 0 && smooth.columns().get(smooth.columns().size() - 1).isFactor()) {
        add("period in " + smooth.label(), "where the last variable is numeric");
      }
    }
  }

  private void noIntegral() {
    for (String option : List.of("approx", "tiles", "dummies", "dummy_count", "time_steps")) {
      check(option, false, "without controls, which leave no integral to work out");
    }
  }

  private void integral(Domain domain) {
    Approx approx = Chosen.approx(options);
    boolean quadrature = approx == Approx.QUADRATURE;
    Nodes own = domain.nodes();
    if (own != null && !quadrature) {
      add("The given set of dummy points", "with approx = \"quadrature\"");
    }
    check(
        "tiles",
        quadrature && (own == null || own.weight() == null),
        "with approx = \"quadrature\", where no weights are given");
    check("dummies", approx == Approx.LOGISTIC, "with approx = \"logistic\"");
    check(
        "dummy_count",
        approx == Approx.LOGISTIC || (quadrature && own == null && !domain.sampled()),
        "with approx = \"logistic\", or \"quadrature\" where the fit places the dummy points");
    check(
        "resolution",
        domain.usesResolution(),
        "where the formula reads coordinates, functions or samples, since rasters keep their own pixels");
    boolean sliced = approx == Approx.EXACT || !Chosen.dummies(options).uniform();
    check(
        "time_steps",
        domain.continuousTime() && sliced,
        "with approx = \"exact\", where the formula reads t or a function of it");
  }

  private void check(String option, boolean applies, String when) {
    if (options.isSet(option) && !applies) {
      add(option, when);
    }
  }

  private void add(String option, String when) {
    warnings.add(option + " has no effect on this fit: it applies only " + when + ".");
  }
}
