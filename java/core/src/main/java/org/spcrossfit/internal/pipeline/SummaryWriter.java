package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.estimation.Deconfounder;
import org.spcrossfit.internal.estimation.Deconfounder.Ending;
import org.spcrossfit.internal.estimation.Estimate;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/**
 * Describes a fit, once for every language.
 *
 * @param reweighted whether the method's weights were used
 */
record SummaryWriter(
    Job job,
    Design design,
    NuisanceFits nuisanceFits,
    Reweighting.Result result,
    boolean reweighted,
    ClusterFit clusters) {

  /** In standard errors. A bias of this size lowers 95% coverage by over two points. */
  private static final double NOTABLE_DRIFT = 0.5;

  Summary write(Coefficients coefficients, List<Coefficients.TermTest> tests, Remarks remarks) {
    List<String> notes = new ArrayList<>(new LinkedHashSet<>(remarks.notes()));
    addDrift(notes, coefficients);
    addTheory(notes);
    List<String> warnings = remarks.warnings().stream().distinct().toList();
    List<String> footer =
        new RateRatios(
                design,
                nuisanceFits.likelihood().quadrature().places(),
                coefficients,
                job.study().types())
            .lines();
    footer.addAll(footer(coefficients));
    if (job.study().types().size() > 2) {
      tests.forEach(test -> footer.add(differs(test)));
    }
    notes.forEach(note -> footer.add("Note: " + note));
    warnings.forEach(warning -> footer.add("Warning: " + warning));
    return new Summary(header(), List.copyOf(footer), List.copyOf(notes), warnings);
  }

  private static String differs(Coefficients.TermTest test) {
    return "Does the effect of %s differ between the types? Chi-square %s on %d df, p = %s."
        .formatted(
            test.term(),
            Wording.number(test.wald().statistic(), 3),
            test.wald().df(),
            Wording.number(test.wald().p(), 2));
  }

  private boolean semiparametric() {
    return !design.smooths().isEmpty();
  }

  private List<String> header() {
    Options options = job.options();
    List<String> lines = new ArrayList<>();
    Study study = job.study();
    lines.add(
        (semiparametric() ? "Semiparametric" : "Parametric")
            + (study.comparesTypes()
                ? " model of each type's rate, relative to the controls'"
                : " intensity model"));
    lines.add("Formula:   " + job.formula());
    if (options.intensity() != null) {
      lines.add("Intensity: " + options.intensity());
    }
    lines.add("Events:    " + events());
    String space = job.domain().plane().describe();
    if (space != null) {
      lines.add("Space:     " + space);
    }
    Period period = job.domain().period();
    if (period != null && period.clock().dated()) {
      lines.add("Period:    " + period.describe() + "; " + period.clock().meaning());
    }
    if (semiparametric()) {
      lines.add("Nuisance:  " + NuisanceLearner.of(options).describe(nuisanceFits, result));
      lines.add("Splitting: " + splitting());
    }
    if (!study.comparesTypes()) {
      lines.add("Integral:  " + integral());
    }
    lines.add("Method:    " + method());
    String variance = Dependence.of(job).describe(options);
    if (variance != null) {
      lines.add("Variance:  " + variance);
    }
    if (!clusters.equals(ClusterFit.UNDESCRIBED)) {
      lines.add("Clusters:  " + clusters.description());
    }
    return List.copyOf(lines);
  }

  private String events() {
    Quadrature quadrature = nuisanceFits.likelihood().quadrature();
    Study study = job.study();
    String images = study.hasImages() ? " in " + Wording.count(study.images().size(), "image") : "";
    if (study.comparesTypes()) {
      int[][] members = Subsets.members(quadrature.events().type(), study.types().size());
      return IntStream.range(1, members.length)
              .mapToObj(k -> members[k].length + " " + study.types().get(k))
              .collect(Collectors.joining(", "))
          + ", against %d controls (%s)".formatted(members[0].length, study.types().get(0))
          + images;
    }
    int replicates = quadrature.events().replicates();
    double length = quadrature.period() == null ? 1 : quadrature.period().length();
    return quadrature.events().size()
        + (replicates > 1
            ? " in " + replicates + " patterns,"
            : images.isEmpty() ? "" : images + ",")
        + " on an area of "
        + Wording.number(TrueAreas.measure(job, quadrature) / length, 6)
        + (quadrature.period() == null ? "" : " over a period of " + Wording.number(length, 6));
  }

  private String splitting() {
    Options options = job.options();
    String random =
        (nuisanceFits.repeats() > 1 ? ", " + nuisanceFits.repeats() + " repeats" : "")
            + ", seed "
            + options.seed();
    if (nuisanceFits.correction() != null) {
      return options.folds() + " groups of spatial blocks" + random;
    }
    if (nuisanceFits.folds() == 1) {
      return "none";
    }
    return nuisanceFits.folds()
        + (options.foldLabels() == null ? " folds by random thinning" + random : " folds as given")
        + (result.estimate().pooled() ? ", solved together" : "");
  }

  private String integral() {
    Quadrature quadrature = nuisanceFits.likelihood().quadrature();
    int space = quadrature.spaceRows();
    double[] weight = quadrature.weight();
    int nodes = 0;
    for (int row = 0; row < space; row++) {
      nodes += weight[row] > 0 ? 1 : 0;
    }
    return switch (Chosen.approx(job.options())) {
      case LOGISTIC -> "logistic, " + nodes + " " + job.options().dummies() + " dummy points";
      case QUADRATURE -> "quadrature, " + nodes + " points";
      case EXACT ->
          "exact, "
              + nodes
              + " cells"
              + (space < quadrature.rows()
                  ? " by " + (quadrature.rows() - space) + " time slices"
                  : "");
    };
  }

  private String method() {
    if (design.tests() != null) {
      return "estimating equation with the given test function";
    }
    if (!reweighted) {
      return "composite likelihood";
    }
    double taper = job.options().taper();
    return (Chosen.method(job.options()) == Method.QL
            ? "quasi-likelihood"
            : "weighted composite likelihood")
        + (taper > 0 ? ", taper " + Wording.number(taper, 3) : "");
  }

  private List<String> footer(Coefficients coefficients) {
    List<String> lines = new ArrayList<>();
    if (Arrays.stream(coefficients.df()).anyMatch(Double::isFinite)) {
      lines.add(
          "Intervals and tests use t, to allow for noise in the estimate of "
              + (Dependence.of(job).betweenUnits() ? "how units differ." : "the clustering."));
    }
    double[] share = coefficients.dummyShare();
    if (share != null) {
      lines.add(
          "Share of the variance due to the dummy points: "
              + list(coefficients, j -> Wording.number(100 * share[j], 2) + "%"));
    }
    Estimate estimate = result.estimate();
    if (estimate.bySplit().size() > 1) {
      double[] spread = FitResult.spread(estimate.bySplit());
      lines.add(
          "Standard deviation between splits: "
              + list(coefficients, j -> Wording.number(spread[j], 2)));
    }
    return lines;
  }

  private void addDrift(List<String> notes, Coefficients coefficients) {
    for (int j = 0; j < result.refits().size(); j++) {
      Deconfounder.Refits refits = result.refits().get(j);
      String name = coefficients.names().get(j);
      double errors = refits.drift() / coefficients.se(j);
      String moving =
          "The estimate of %s was still moving, by %s standard errors,"
              .formatted(name, Wording.number(errors, 2));
      String cure =
          " Some confounding may remain. Try a smoother learner, such as trees with larger leaves.";
      if (refits.ending() == Ending.MEMORISED) {
        notes.add(
            "The learner memorises " + name + ", so it could be used only out of block." + cure);
      } else if (errors > NOTABLE_DRIFT && refits.ending() == Ending.WIDENED) {
        notes.add(
            moving
                + " when more refits of the learner would have widened its interval too much."
                + cure);
      } else if (errors > NOTABLE_DRIFT && refits.ending() == Ending.OUT_OF_REFITS) {
        notes.add(
            moving
                + " after "
                + refits.count()
                + " refits of the learner. Some confounding may remain. Try a stronger learner, such as more trees.");
      }
    }
  }

  private void addTheory(List<String> notes) {
    if (result.estimate().pooled() && nuisanceFits.likelihood().link().logLinear()) {
      notes.add(
          "Single folds hold too little information for some parameter, so their equations were"
              + " summed and solved together.");
    }
    if (semiparametric() && clusters.clustered() && !nuisanceFits.likelihood().link().logLinear()) {
      notes.add(
          "The published theory does not cover this fit: for a clustered pattern it needs the"
              + " log-linear model. Check the intervals by simulation.");
    }
    if (semiparametric() && (reweighted || design.tests() != null)) {
      notes.add(
          "This method with a nuisance term goes beyond the published theory; simulation is the"
              + " evidence for it.");
    }
  }

  private static String list(Coefficients coefficients, IntFunction<String> value) {
    return IntStream.range(0, coefficients.names().size())
        .mapToObj(j -> coefficients.names().get(j) + " " + value.apply(j))
        .collect(Collectors.joining(", "));
  }
}
