package org.spcrossfit.internal.answers;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleToIntFunction;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.pipeline.LogRates;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Wording;

/**
 * The rate at each value of a covariate, over that at a reference value. The formula is evaluated
 * on a small table in which only that covariate changes, so the curve follows it through whatever
 * terms hold it.
 */
final class DoseResponse {
  private static final int POINTS = 101;
  private static final int MOST_CURVES = 60;
  private static final double[] MODIFIER_QUANTILES = {0.1, 0.5, 0.9};

  /** A log ratio that differs by less is the same. */
  private static final double ROUNDING = 1e-7;

  private final SavedFit fit;
  private final List<Observed> covariates;
  private final Observed target;
  private final double reference;
  private final double[] values;

  /** The covariates that change the curve, and the values at which each is shown. */
  private final Map<Observed, double[]> modifiers = new LinkedHashMap<>();

  /** The row whose values all other covariates keep. */
  private final int held;

  private final Report report = new Report();

  DoseResponse(SavedFit fit, String name, Object givenReference, Map<String, List<Object>> at) {
    this.fit = fit;
    Quadrature rows = fit.prepared().rows();
    int[] counts = Observed.counts(rows, 0);
    covariates =
        fit.covariates().stream()
            .map(column -> new Observed(column, rows.places(), counts))
            .toList();
    target = named(name);
    held = target.rowAt(0.5);
    // The formula may make a factor of numbers, which then has no value between them.
    boolean coded =
        fit.prepared().design().factors().stream()
            .anyMatch(
                factor ->
                    new Design.TargetTerm("", List.of(factor.name())).mentions().contains(name));
    double[] few = coded ? target.few(POINTS) : target.few();
    reference =
        givenReference != null
            ? given(target, List.of(givenReference))[0]
            : few != null ? few[0] : target.roundQuantile(0.5);
    values =
        at.containsKey(name)
            ? given(target, at.get(name))
            : few != null ? few : evenlySpaced(target.range());
    at.keySet().forEach(this::named);
    for (Observed other : covariates) {
      if (!other.equals(target)) {
        double[] shown =
            at.containsKey(other.name()) ? given(other, at.get(other.name())) : usualValues(other);
        if (at.containsKey(other.name()) || modifies(other, shown)) {
          modifiers.put(other, shown);
        }
      }
    }
  }

  private Observed named(String name) {
    return covariates.stream()
        .filter(one -> one.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                input(
                    "The fit has no covariate \"%s\". Give the covariate's own name, not a term's: %s.",
                    name, Wording.list(covariates.stream().map(Observed::name).toList())));
  }

  private double[] given(Observed covariate, List<Object> cells) {
    if (cells.isEmpty()) {
      throw input("at has no values for %s. Give at least one.", covariate.name());
    }
    double[] read = cells.stream().mapToDouble(covariate::read).toArray();
    DoubleSummaryStatistics seen = covariate.range();
    if (Arrays.stream(read).anyMatch(value -> value < seen.getMin() || value > seen.getMax())) {
      report
          .remarks()
          .warnings()
          .add(
              "The fit saw %s only from %s to %s. Beyond that the curve rests on the formula alone."
                  .formatted(
                      covariate.name(),
                      Wording.number(seen.getMin(), 4),
                      Wording.number(seen.getMax(), 4)));
    }
    return read;
  }

  private static double[] evenlySpaced(DoubleSummaryStatistics range) {
    return IntStream.range(0, POINTS)
        .mapToDouble(i -> (range.getMin() * (POINTS - 1 - i) + range.getMax() * i) / (POINTS - 1))
        .toArray();
  }

  private static double[] usualValues(Observed covariate) {
    double[] few = covariate.few();
    return few != null
        ? few
        : Arrays.stream(MODIFIER_QUANTILES).map(covariate::roundQuantile).distinct().toArray();
  }

  private boolean modifies(Observed other, double[] shown) {
    LogRates rates =
        fit.rates(design(Arrays.stream(shown).mapToObj(value -> Map.of(other, value)).toList()));
    for (int type : fit.types()) {
      for (int i = 0; i < values.length; i++) {
        for (int curve = 1; curve < shown.length; curve++) {
          if (Math.abs(logRatio(rates, curve, i, type) - logRatio(rates, curve - 1, i, type))
              > ROUNDING) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /**
   * The formula for each setting of the modifiers in turn: at each value, and then at the
   * reference.
   */
  private Design design(List<Map<Observed, Double>> settings) {
    int each = values.length + 1;
    List<Design.Column> table = new ArrayList<>();
    for (Observed covariate : covariates) {
      double[] column = new double[each * settings.size()];
      double own = covariate.column.values()[held];
      Arrays.setAll(
          column,
          row ->
              !covariate.equals(target)
                  ? settings.get(row / each).getOrDefault(covariate, own)
                  : row % each < values.length ? values[row % each] : reference);
      table.add(new Design.Column(covariate.name(), column, covariate.column.levels()));
    }
    Design design = fit.job().design().evaluate(table);
    for (Design.Smooth smooth : design.smooths()) {
      if (smooth.columns().stream()
          .anyMatch(column -> Arrays.stream(column.values(), 0, each).distinct().count() > 1)) {
        throw input(
            "%s is in the nuisance %s, which the fit only adjusts for. See its shape with nuisance_curves, or make it a target, with splines if it is curved.",
            target.name(), smooth.label());
      }
    }
    return design;
  }

  private int place(int curve, int point) {
    return curve * (values.length + 1) + point;
  }

  private double logRatio(LogRates rates, int curve, int point, int type) {
    return rates.rate(place(curve, point), type) - rates.rate(place(curve, values.length), type);
  }

  private List<Map<Observed, Double>> settings() {
    if (modifiers.values().stream().mapToDouble(shown -> shown.length).reduce(1, (a, b) -> a * b)
        > MOST_CURVES) {
      throw input(
          "The curve differs with %s, which would make over %d curves. Choose fewer of their values with at.",
          Wording.list(modifiers.keySet().stream().map(Observed::name).toList()), MOST_CURVES);
    }
    List<Map<Observed, Double>> settings = List.of(Map.of());
    for (Map.Entry<Observed, double[]> modifier : modifiers.entrySet()) {
      List<Map<Observed, Double>> more = new ArrayList<>();
      for (Map<Observed, Double> setting : settings) {
        for (double value : modifier.getValue()) {
          more.add(new LinkedHashMap<>(setting));
          more.get(more.size() - 1).put(modifier.getKey(), value);
        }
      }
      settings = more;
    }
    return settings;
  }

  Report report(double level) {
    List<Map<Observed, Double>> settings = settings();
    LogRates rates = fit.rates(design(settings));
    List<String> own =
        List.of("value", "ratio", "lower", "upper", "band_lower", "band_upper", "events", "share");
    List<String> names = new ArrayList<>(fit.types().length > 1 ? List.of("type") : List.of());
    modifiers
        .keySet()
        .forEach(
            one ->
                names.add(
                    one.name()
                        + (own.contains(one.name()) || names.contains(one.name()) ? "_" : "")));
    names.addAll(own);
    Tidy table = new Tidy(names);
    for (int type : fit.types()) {
      double[][] data = whereDataLie(type, settings.size());
      for (int curve = 0; curve < settings.size(); curve++) {
        List<Object> keys =
            new ArrayList<>(
                fit.types().length > 1 ? List.of(fit.model().types().get(type)) : List.of());
        settings.get(curve).forEach((modifier, value) -> keys.add(modifier.shown(value)));
        addCurve(table, keys, rates, curve, type, data, level);
      }
    }
    report
        .remarks()
        .notes()
        .add(
            "The rate%s at each value of %s, over that at %s. The band holds for a whole curve at once."
                .formatted(
                    fit.model().types().isEmpty() ? "" : ", relative to the controls',",
                    target.name(),
                    Tidy.shown(target.shown(reference))));
    Tidy about = new Tidy("target", "reference");
    about.add(List.of(target.name()), target.shown(reference));
    return report.with(Report.MAIN, table).with("about", about);
  }

  private void addCurve(
      Tidy table,
      List<Object> keys,
      LogRates rates,
      int curve,
      int type,
      double[][] data,
      double level) {
    if (!Double.isFinite(rates.rate(place(curve, values.length), type))) {
      throw input(
          "The model has no rate where %s is %s. Choose another reference.",
          target.name(), Tidy.shown(target.shown(reference)));
    }
    List<double[]> gradients = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      double[] gradient = rates.gradient();
      if (Double.isFinite(logRatio(rates, curve, i, type)) && values[i] != reference) {
        rates.addRate(gradient, place(curve, i), type, 1);
        rates.addRate(gradient, place(curve, values.length), type, -1);
      }
      gradients.add(gradient);
    }
    SimultaneousBand band = new SimultaneousBand(gradients, fit::error);
    for (int i = 0; i < values.length; i++) {
      double log = logRatio(rates, curve, i, type);
      double half = band.pointwise(i, level);
      double whole = band.simultaneous(i, level);
      table.add(
          keys,
          target.shown(values[i]),
          Math.exp(log),
          Math.exp(log - half),
          Math.exp(log + half),
          Math.exp(log - whole),
          Math.exp(log + whole),
          data[0][curve * values.length + i],
          data[1][curve * values.length + i]);
    }
  }

  /**
   * The events, and the share of the region, whose covariates are nearest to each point of each
   * curve.
   */
  private double[][] whereDataLie(int type, int curves) {
    Quadrature rows = fit.prepared().rows();
    int[] counts = Observed.counts(rows, type);
    double[] weight = rows.places().weight();
    double total = target.rows().mapToDouble(row -> weight[row]).sum();
    Map<Observed, double[]> axes = new LinkedHashMap<>(modifiers);
    axes.put(target, values);
    int[] point = new int[weight.length];
    axes.forEach(
        (covariate, shown) -> {
          DoubleToIntFunction nearest = nearest(shown, covariate.column.isFactor());
          target
              .rows()
              .forEach(
                  row -> {
                    int own = nearest.applyAsInt(covariate.column.values()[row]);
                    point[row] = point[row] < 0 || own < 0 ? -1 : point[row] * shown.length + own;
                  });
        });
    double[][] data = new double[2][curves * values.length];
    target
        .rows()
        .filter(row -> point[row] >= 0)
        .forEach(
            row -> {
              data[0][point[row]] += counts[row];
              data[1][point[row]] += weight[row] / total;
            });
    return data;
  }

  /** Finds the position of the nearest of some values. A level that is not among them gets -1. */
  private static DoubleToIntFunction nearest(double[] shown, boolean levels) {
    int[] order =
        IntStream.range(0, shown.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> shown[i]))
            .mapToInt(i -> i)
            .toArray();
    double[] sorted = Subsets.of(shown, order);
    return value -> {
      int found = Arrays.binarySearch(sorted, value);
      if (found >= 0 || levels) {
        return found >= 0 ? order[found] : -1;
      }
      int above = Math.min(sorted.length - 1, -found - 1);
      return order[
          above > 0 && value - sorted[above - 1] < sorted[above] - value ? above - 1 : above];
    };
  }
}
