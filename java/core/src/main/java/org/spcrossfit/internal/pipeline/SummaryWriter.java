package org.spcrossfit.internal.pipeline;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.correlation.ClusterEstimator;
import org.spcrossfit.internal.correlation.ClusterFit;
import org.spcrossfit.internal.estimation.Deconfounder;
import org.spcrossfit.internal.estimation.Deconfounder.Ending;
import org.spcrossfit.internal.estimation.Estimate;
import org.spcrossfit.internal.estimation.Learned;
import org.spcrossfit.internal.estimation.Reweighting;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.nuisance.KernelSmoother;
import org.spcrossfit.internal.quadrature.Quadrature;

/**
 * Describes a fit, once for every language.
 *
 * @param reweighted whether the method's weights were used
 */
record SummaryWriter(
    Job job,
    Design design,
    Learned learned,
    Reweighting.Result result,
    boolean reweighted,
    ClusterFit clusters) {

  /** In standard errors. A bias of this size lowers 95% coverage by over two points. */
  private static final double NOTABLE_DRIFT = 0.5;

  Summary write(Coefficients coefficients, Remarks remarks) {
    List<String> notes = new ArrayList<>(remarks.notes());
    addDrift(notes, coefficients);
    addTheory(notes);
    List<String> warnings = remarks.warnings().stream().distinct().toList();
    List<String> footer = footer(coefficients);
    notes.forEach(note -> footer.add("Note: " + note));
    warnings.forEach(warning -> footer.add("Warning: " + warning));
    return new Summary(header(), List.copyOf(footer), List.copyOf(notes), warnings);
  }

  private boolean semiparametric() {
    return !design.smooths().isEmpty();
  }

  private List<String> header() {
    Options options = job.options();
    List<String> lines = new ArrayList<>();
    lines.add(semiparametric() ? "Semiparametric intensity model" : "Parametric intensity model");
    lines.add("Formula:   " + job.formula());
    if (options.intensity() != null) {
      lines.add("Intensity: " + options.intensity());
    }
    lines.add("Events:    " + events());
    if (semiparametric()) {
      lines.add("Nuisance:  " + nuisance());
      lines.add("Splitting: " + splitting());
    }
    lines.add("Integral:  " + integral());
    lines.add("Method:    " + method());
    if (ClusterEstimator.onlyDescribes(options)) {
      lines.add("Variance:  from the clustering of the residuals, measured scale by scale");
    }
    lines.add("Clusters:  " + clusters.description());
    return List.copyOf(lines);
  }

  private String events() {
    Quadrature quadrature = learned.likelihood().quadrature();
    int replicates = quadrature.events().replicates();
    double length = quadrature.period() == null ? 1 : quadrature.period().length();
    return quadrature.events().size()
        + (replicates > 1 ? " in " + replicates + " patterns," : "")
        + " on an area of "
        + number(quadrature.measure() / length, 6)
        + (quadrature.period() == null ? "" : " over a period of " + number(length, 6));
  }

  private String nuisance() {
    Learner learner = job.options().learner();
    if (learner instanceof Learner.Custom) {
      return "the given learner, with weight %s, on top of additive splines; %s refits to the targets"
          .formatted(
              number(learned.correction().weight(), 2),
              result.refits().stream().mapToInt(Deconfounder.Refits::count).sum());
    }
    String size = ", " + number(result.fit().nuisanceFreedom(), 3) + " effective parameters";
    if (learner instanceof Learner.Kernel kernel) {
      return "%s kernel of order %s, bandwidth %s%s%s"
          .formatted(
              kernel.kernel(),
              kernel.order(),
              Arrays.stream(((KernelSmoother) learned.smoother()).bandwidth())
                  .mapToObj(h -> number(h, 3))
                  .collect(Collectors.joining(" x ")),
              kernel.bandwidth().isEmpty() ? " by cross-validation" : "",
              size);
    }
    return "penalised splines" + size;
  }

  private String splitting() {
    Options options = job.options();
    String random =
        (learned.repeats() > 1 ? ", " + learned.repeats() + " repeats" : "")
            + ", seed "
            + options.seed();
    if (learned.correction() != null) {
      return options.folds() + " groups of spatial blocks" + random;
    }
    if (learned.folds() == 1) {
      return "none";
    }
    return learned.folds()
        + (options.foldLabels() == null ? " folds by random thinning" + random : " folds as given")
        + (result.estimate().pooled() ? ", solved together" : "");
  }

  private String integral() {
    Quadrature quadrature = learned.likelihood().quadrature();
    int space = quadrature.spaceRows();
    double[] weight = quadrature.weight();
    int nodes = 0;
    for (int row = 0; row < space; row++) {
      nodes += weight[row] > 0 ? 1 : 0;
    }
    return switch (job.options().approx()) {
      case "logistic" -> "logistic, " + nodes + " " + job.options().dummies() + " dummy points";
      case "quadrature" -> "quadrature, " + nodes + " points";
      default ->
          "exact, "
              + nodes
              + " cells"
              + (quadrature.margins() ? " by " + (quadrature.rows() - space) + " time slices" : "");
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
    return (job.options().method().equals("ql")
            ? "quasi-likelihood"
            : "weighted composite likelihood")
        + (taper > 0 ? ", taper " + number(taper, 3) : "");
  }

  private List<String> footer(Coefficients coefficients) {
    List<String> lines = new ArrayList<>();
    if (Arrays.stream(coefficients.df()).anyMatch(Double::isFinite)) {
      lines.add("Intervals and tests use t, to allow for noise in the estimate of the clustering.");
    }
    double[] share = coefficients.dummyShare();
    if (share != null) {
      lines.add(
          "Share of the variance due to the dummy points: "
              + list(coefficients, j -> number(100 * share[j], 2) + "%"));
    }
    Estimate estimate = result.estimate();
    if (estimate.bySplit().size() > 1) {
      double[] spread = FitResult.spread(estimate.bySplit());
      lines.add(
          "Standard deviation between splits: " + list(coefficients, j -> number(spread[j], 2)));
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
              .formatted(name, number(errors, 2));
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
    if (result.estimate().pooled() && learned.likelihood().link().logLinear()) {
      notes.add(
          "Single folds hold too little information for some parameter, so their equations were"
              + " summed and solved together.");
    }
    if (semiparametric() && clusters.clustered() && !learned.likelihood().link().logLinear()) {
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

  static String number(double value, int digits) {
    if (!Double.isFinite(value)
        || Math.abs(value) >= 1e9
        || (value != 0 && Math.abs(value) < 1e-5)) {
      return String.format(Locale.ROOT, "%." + digits + "g", value);
    }
    return new BigDecimal(value)
        .round(new MathContext(digits))
        .stripTrailingZeros()
        .toPlainString();
  }
}
