package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Approx;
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

  static void formula(Design design, Options options, int events) {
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

  /** A level of a target factor with no events has no finite effect. */
  static void levels(Design design, Likelihood likelihood) {
    int[] counts = likelihood.all().counts();
    for (Design.Column factor : design.factors()) {
      long[] events = new long[factor.levels().size()];
      for (int row = 0; row < counts.length; row++) {
        if (counts[row] > 0) {
          events[(int) factor.values()[row]] += counts[row];
        }
      }
      List<String> empty =
          IntStream.range(0, events.length)
              .filter(level -> events[level] == 0)
              .mapToObj(level -> "\"" + factor.levels().get(level) + "\"")
              .toList();
      if (!empty.isEmpty()) {
        throw input(
            "%s has no events at level %s, so the estimate there is infinite. Merge it with another"
                + " level, leave it out of the window, or make the factor a nuisance with s().",
            factor.name(), String.join(", ", empty));
      }
    }
  }

  /** {@code slots} is the number of basis values on a row. */
  static void memory(Design design, int parameters, int slots, int folds) {
    int columns = design.smooths().stream().mapToInt(smooth -> smooth.columns().size()).sum();
    int[] bytes = {8 * (columns + 2 * parameters + 5), 12 * slots, 4 * (folds + 2)};
    Memory.require(
        (double) design.rows() * Arrays.stream(bytes).sum(),
        String.format(Locale.ROOT, "Fitting this model on %,d rows", design.rows()));
  }
}
