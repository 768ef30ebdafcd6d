package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Memory;

/** Refuses requests that cannot be met, before any fitting. */
final class Checks {
  private Checks() {}

  /** Options that are each valid, but not together. */
  static void options(Job job) {
    Options options = job.options();
    int[] labels = options.foldLabels();
    if (labels != null && labels.length != job.events().size()) {
      throw input(
          "folds has %d labels for %d events. Give a number of folds, or one label for each event.",
          labels.length, job.events().size());
    }
    if (labels != null && options.repeats() > 1) {
      throw input("repeats needs random folds. Give a number of folds, or leave repeats at 1.");
    }
    if (!options.start().isEmpty() && !GeneralLink.wanted(options)) {
      throw input("start belongs to an intensity expression. Give one, or leave start out.");
    }
    if (!job.study().isSingle()) {
      forStudy(options, job.study().comparesTypes() ? "with controls" : "with many images");
    }
    if (Chosen.method(options) == Method.CL) {
      return;
    }
    if (job.domain().period() != null) {
      throw input("method = \"%s\" is for spatial patterns. Use \"cl\".", options.method());
    }
    if (Chosen.approx(options) == Approx.LOGISTIC) {
      throw input(
          "method = \"%s\" does not work with random dummy points. Use approx = \"exact\".",
          options.method());
    }
  }

  /** Families of clusters, and the weights that come from them, describe one pattern. */
  private static void forStudy(Options options, String study) {
    if (Chosen.method(options) != Method.CL) {
      throw input(
          "method = \"%s\" is for a single pattern. Leave it out %s.", options.method(), study);
    }
    if (!Chosen.byScale(options)
        && (options.pcf() != null || Chosen.family(options) != FamilyName.POISSON)) {
      throw input(
          "A family of clusters, or pcf, describes a single pattern. Leave it out %s, where the default allows for any clustering, or use clusters = \"Poisson\" to allow for none.",
          study);
    }
  }

  static void formula(Design design, Options options, int events) {
    if (events == 0) {
      throw input("There are no events to fit in any image. Check the windows and the covariates.");
    }
    boolean nuisance = !design.smooths().isEmpty();
    int[] labels = options.foldLabels();
    long folds = labels == null ? options.folds() : Arrays.stream(labels).distinct().count();
    if (nuisance && folds > 1 && events < 2 * folds) {
      throw input(
          "%d events are too few for %d folds. Use folds = 1, or a formula without s().",
          events, folds);
    }
    boolean estimable = !design.targets().isEmpty() || GeneralLink.wanted(options);
    if (!estimable && (nuisance || !design.intercept())) {
      throw input(
          "The formula has no target term. Put the covariate of interest outside s(), as in"
              + " \"elev + s(grad)\".");
    }
    if (nuisance && !design.intercept()) {
      throw input("The s() terms hold the intercept, so it cannot be removed. Leave out the -1.");
    }

    if (design.tests() != null && Chosen.method(options) != Method.CL) {
      throw input("test_function replaces the weights of method. Give only one of the two.");
    }
  }

  /** A type, or a level of a target factor, with no events has no finite effect. */
  static void levels(Design design, Likelihood likelihood, List<String> types) {
    if (!types.isEmpty() && design.tests() != null) {
      throw input("test_function does not work with controls. Leave it out.");
    }
    int[] counts = likelihood.all().counts();
    int each = likelihood.quadrature().types();
    for (int type = 0; type < each; type++) {
      int own = type;
      String kind = types.isEmpty() ? "events" : "events of the type \"" + types.get(type) + "\"";
      int[] rows =
          IntStream.range(0, design.rows()).filter(row -> counts[row * each + own] > 0).toArray();
      if (rows.length == 0) {
        throw input("There are no %s left to fit. Check the window and the covariates.", kind);
      }
      for (Design.Column factor : design.factors()) {
        List<String> empty = new ArrayList<>(factor.levels());
        Arrays.stream(rows)
            .map(row -> (int) factor.values()[row])
            .distinct()
            .forEach(level -> empty.remove(factor.levels().get(level)));
        if (!empty.isEmpty()) {
          throw input(
              "%s has no %s at level %s, so the estimate there is infinite. Merge it with another level, leave it out of the window, or make the factor a nuisance with s().",
              factor.name(),
              kind,
              empty.stream().map(level -> "\"" + level + "\"").collect(Collectors.joining(", ")));
        }
      }
    }
  }

  /** {@code slots} is the number of basis values on a row. */
  static void memory(Design design, Likelihood likelihood, int slots, int folds) {
    int parameters = likelihood.link().size();
    int rows = likelihood.quadrature().rows();
    int columns = design.smooths().stream().mapToInt(smooth -> smooth.columns().size()).sum();
    int[] bytes = {8 * (columns + 2 * parameters + 5), 12 * slots, 4 * (folds + 2)};
    Memory.require(
        (double) rows * Arrays.stream(bytes).sum(),
        String.format(Locale.ROOT, "Fitting this model on %,d rows", rows));
  }
}
