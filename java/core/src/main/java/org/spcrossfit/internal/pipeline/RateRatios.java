package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Wording;

/** Says what each coefficient means as a rate ratio, for a step that a reader can picture. */
record RateRatios(Design design, Quadrature places, Coefficients coefficients, List<String> types) {
  private static final int MOST_LINES = 12;
  private static final Pattern LOGARITHM = Pattern.compile("(?:np\\.)?log(2|10)?\\(([^(),]*)\\)");

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    Set<String> entangled = new LinkedHashSet<>();
    List<Boolean> alone =
        IntStream.range(0, design.terms().size())
            .mapToObj(k -> standsAlone(design.terms().get(k), k))
            .toList();
    for (int j = 0; j < design.targets().size(); j++) {
      Design.TargetTerm term = design.terms().get(design.termOf()[j]);
      Design.Column column = design.targets().get(j);
      if (!alone.get(design.termOf()[j])) {
        entangled.add(term.label());
        continue;
      }
      for (String prefix :
          types.size() > 2
              ? types.stream().skip(1).map(type -> type + ":").toList()
              : List.of("")) {
        int position = coefficients.names().indexOf(prefix + column.name());
        if (position >= 0) {
          lines.add(line(position, column, term, prefix));
        }
      }
    }
    if (lines.size() > MOST_LINES) {
      lines.subList(MOST_LINES, lines.size()).clear();
      lines.add("For the other rate ratios, use dose_response.");
    }
    design.variables().forEach(variable -> entangled.add(variable.name()));
    if (!entangled.isEmpty()) {
      lines.add(
          "No single rate ratio describes %s. Use dose_response."
              .formatted(Wording.list(entangled)));
    }
    return lines;
  }

  /** Whether its columns can change one at a time, while all the other terms stay as they are. */
  private boolean standsAlone(Design.TargetTerm term, int number) {
    boolean oneColumn = Arrays.stream(design.termOf()).filter(own -> own == number).count() == 1;
    return term.variables().size() == 1
        && (oneColumn || isFactor(term))
        && (!isFactor(term)
            || IntStream.range(0, design.termOf().length)
                .filter(j -> design.termOf()[j] == number)
                .allMatch(j -> isIndicator(design.targets().get(j))))
        && (design.intercept() || !isFactor(term))
        && design.variables().stream()
            .noneMatch(variable -> term.mentions().contains(variable.name()))
        && design.terms().stream()
            .allMatch(
                other ->
                    other.equals(term) || Collections.disjoint(other.mentions(), term.mentions()));
  }

  private boolean isFactor(Design.TargetTerm term) {
    return design.factors().stream().anyMatch(factor -> factor.name().equals(term.label()));
  }

  private static boolean isIndicator(Design.Column column) {
    for (double value : column.values()) {
      if (value != 0 && value != 1) {
        return false;
      }
    }
    return true;
  }

  private String line(int position, Design.Column column, Design.TargetTerm term, String prefix) {
    Matcher logarithm = LOGARITHM.matcher(column.name());
    double step = 1;
    String change;
    if (isFactor(term)) {
      change = column.name() + " against " + referenceLevel(term);
    } else if (logarithm.matches()) {
      step =
          Math.log(2)
              / (logarithm.group(1) == null ? 1 : Math.log(Integer.parseInt(logarithm.group(1))));
      change = "each doubling of " + logarithm.group(2);
    } else {
      step = isIndicator(column) ? 1 : usualStep(column.values());
      change = "a rise of %s in %s".formatted(Wording.number(step, 1), column.name());
    }
    double[] limits = coefficients.interval(position, 0.95);
    return "Rate ratio %sfor %s: %s (95%% interval %s to %s)"
        .formatted(
            prefix.isEmpty() ? "" : "of " + prefix.substring(0, prefix.length() - 1) + " ",
            change,
            ratio(step * coefficients.coef()[position]),
            ratio(step * limits[0]),
            ratio(step * limits[1]));
  }

  /** The level at which all of a factor's columns are 0. */
  private String referenceLevel(Design.TargetTerm term) {
    Design.Column factor =
        design.factors().stream()
            .filter(one -> one.name().equals(term.label()))
            .findFirst()
            .orElseThrow();
    List<double[]> columns =
        IntStream.range(0, design.termOf().length)
            .filter(j -> design.terms().get(design.termOf()[j]).equals(term))
            .mapToObj(j -> design.targets().get(j).values())
            .toList();
    return IntStream.range(0, design.rows())
        .filter(
            row ->
                places.weight()[row] > 0 && columns.stream().allMatch(values -> values[row] == 0))
        .mapToObj(row -> factor.levels().get((int) factor.values()[row]))
        .findFirst()
        .orElse("the rest");
  }

  /** With three digits, and more if it is near 1. */
  private static String ratio(double log) {
    return Math.abs(log) < Math.log(10)
        ? String.format(Locale.ROOT, Math.abs(log) < 0.05 ? "%.3f" : "%.2f", Math.exp(log))
        : Wording.number(Math.exp(log), 3);
  }

  /** The power of ten that is nearest to the column's standard deviation over the region. */
  private double usualStep(double[] values) {
    double[] weight = places.weight();
    double deviation = 0;
    int[] ends = {0, places.spaceRows(), places.rows()};
    for (int margin = 0; margin < 2 && ends[margin] < ends[margin + 1]; margin++) {
      double total = 0;
      double sum = 0;
      double squares = 0;
      for (int row = ends[margin]; row < ends[margin + 1]; row++) {
        double value = values[row] - values[ends[margin]];
        total += weight[row];
        sum += weight[row] * value;
        squares += weight[row] * value * value;
      }
      deviation =
          Math.max(deviation, Math.sqrt(Math.max(0, squares / total - Math.pow(sum / total, 2))));
    }
    return deviation > 0 ? Math.pow(10, Math.rint(Math.log10(deviation))) : 1;
  }
}
