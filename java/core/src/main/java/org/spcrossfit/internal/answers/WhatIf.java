package org.spcrossfit.internal.answers;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pipeline.Coefficients;
import org.spcrossfit.internal.pipeline.LogRates;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.pipeline.TrueAreas;
import org.spcrossfit.internal.pipeline.TwoWorlds;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Wording;

/**
 * The events that a fit expects in each region, as things are and under a scenario.
 *
 * <p>Where types are compared, the events stand for the people at risk, and the controls' rate is
 * taken to stay as it is: each event adds its chance of being a control, times the type's odds.
 */
final class WhatIf {
  /** Less than this share of a region is lost only to rounding or to slivers. */
  private static final double NEGLIGIBLE = 1e-3;

  private static final double ROUNDING = 1e-12;

  /** A sum of expected events, with its gradient. */
  private static final class Total {
    double value;
    final double[] gradient;

    Total(LogRates rates) {
      gradient = rates.gradient();
    }
  }

  private final SavedFit fit;
  private final TwoWorlds worlds;
  private final TwoWorlds.Both both;
  private final Quadrature rows;
  private final Regions regions;
  private final Report report = new Report();

  WhatIf(SavedFit fit, TwoWorlds worlds, String regionsName) {
    this.fit = fit;
    this.worlds = worlds;
    both = worlds.rows();
    rows = both.rows();
    regions = Regions.of(regionsName, both);
    warnOfLosses(regionsName);
    both.changed().stream()
        .filter(column -> worlds.replaced().contains(column.name()))
        .forEach(this::requireSeen);
    if (IntStream.range(0, rows.rows())
        .anyMatch(
            row ->
                rows.weight()[row] > 0
                    && !(both.scenario().rate(row, fit.types()[0]) < Double.POSITIVE_INFINITY))) {
      throw input(
          "The model has no rate under the scenario in part of the region, as when a logarithm meets 0 or a value is missing. Give the scenario a usable value everywhere.");
    }
  }

  private void warnOfLosses(String regionsName) {
    List<String> warnings = report.remarks().warnings();
    // The regions need not fill the window.
    worlds.warnings().stream()
        .filter(
            warning ->
                !warning.endsWith(" in " + regionsName + ".") || !warning.contains("left out"))
        .forEach(warnings::add);
    double kept =
        rows.eventsAlone()
            ? (double) rows.events().size() / fit.prepared().quadrature().events().size()
            : TrueAreas.measure(worlds.job(), rows)
                / TrueAreas.measure(fit.job(), fit.prepared().quadrature());
    if (regionsName == null && kept < 1 - NEGLIGIBLE) {
      warnings.add(
          "The scenario covers only %s of what the fit does, so both totals are for that part."
              .formatted(Wording.percent(kept)));
    }
    if (!worlds.exact() && !rows.eventsAlone()) {
      report
          .remarks()
          .notes()
          .add("The totals are sums over dummy points, whose noise the intervals leave out.");
    }
  }

  /** Warns of values beyond those that the fit saw, and refuses a level that it did not. */
  private void requireSeen(Design.Column changed) {
    Quadrature fitted = fit.prepared().rows();
    Design.Column own =
        fit.covariates().stream()
            .filter(column -> column.name().equals(changed.name()))
            .findFirst()
            .orElseThrow();
    Observed seen = new Observed(own, fitted.places(), Observed.counts(fitted, 0));
    Observed asked = new Observed(changed, rows, new int[rows.rows()]);
    if (changed.isFactor()) {
      Arrays.stream(asked.few()).forEach(code -> seen.read(asked.shown(code)));
      return;
    }
    DoubleSummaryStatistics range = seen.range();
    double slack = 1e-9 * (range.getMax() - range.getMin());
    double beyond =
        asked
                .rows()
                .filter(
                    row ->
                        changed.values()[row] < range.getMin() - slack
                            || changed.values()[row] > range.getMax() + slack)
                .mapToDouble(row -> rows.weight()[row])
                .sum()
            / asked.rows().mapToDouble(row -> rows.weight()[row]).sum();
    if (beyond > 0) {
      report
          .remarks()
          .warnings()
          .add(
              "The scenario takes %s outside the values seen, %s to %s, for %s of the %s. There the result rests on the formula alone."
                  .formatted(
                      changed.name(),
                      Wording.number(range.getMin(), 4),
                      Wording.number(range.getMax(), 4),
                      Wording.percent(beyond),
                      rows.eventsAlone() ? "events" : asked.from > 0 ? "period" : "region"));
    }
  }

  Report report(double level) {
    boolean byType = fit.types().length > 1;
    List<String> names = new ArrayList<>(byType ? List.of("type") : List.of());
    names.addAll(regions.named() ? List.of("region") : List.of());
    names.addAll(
        List.of(
            "expected",
            "scenario",
            "difference",
            "ratio",
            "lower",
            "upper",
            "difference_lower",
            "difference_upper"));
    Tidy table = new Tidy(names);
    for (int type : fit.types()) {
      Total[] before = totals(both.fitted(), type);
      Total[] after = totals(both.scenario(), type);
      AtomicInteger done = new AtomicInteger();
      List<Object[]> cells =
          fit.workers()
              .map(
                  before.length,
                  region -> {
                    fit.workers()
                        .report(
                            "finding the intervals",
                            (double) done.getAndIncrement() / before.length);
                    return compare(before[region], after[region], level);
                  });
      for (int region = 0; region < before.length; region++) {
        List<Object> keys =
            new ArrayList<>(byType ? List.of(fit.model().types().get(type)) : List.of());
        keys.addAll(regions.named() ? List.of(regions.names().get(region)) : List.of());
        table.add(keys, cells.get(region));
      }
    }
    report.maps().putAll(new ChangeMaps(fit, worlds).of(both));
    report
        .remarks()
        .notes()
        .add(
            "The events that the model expects with %s as in the scenario, and all else as it is%s."
                .formatted(
                    Wording.list(worlds.replaced()),
                    fit.model().types().isEmpty() ? "" : ", including the controls' rate"));
    return report.with(Report.MAIN, table);
  }

  private Total[] totals(LogRates world, int type) {
    Total[] totals = new Total[regions.names().size()];
    Arrays.setAll(totals, region -> new Total(world));
    Total otherMargin = new Total(world);
    for (int row = 0; row < rows.rows(); row++) {
      if (!regions.spans(row)) {
        add(otherMargin, world, row, type);
      } else if (regions.of(row) >= 0) {
        add(totals[regions.of(row)], world, row, type);
      }
    }
    if (rows.layout() instanceof RowLayout.Margins margins) {
      // λ(u, t) = λ(u, t₀) λ(u₀, t) / λ(u₀, t₀), and each margin's weights count the replicates.
      int corner = margins.corner(rows.sites());
      double shared = Math.exp(world.log(corner)) * rows.events().replicates();
      for (Total total : totals) {
        double value = total.value * otherMargin.value / shared;
        Arrays.setAll(
            total.gradient,
            k ->
                (total.gradient[k] * otherMargin.value + total.value * otherMargin.gradient[k])
                    / shared);
        world.add(total.gradient, corner, -value);
        total.value = value;
      }
    }
    return totals;
  }

  private void add(Total total, LogRates world, int row, int type) {
    if (rows.weight()[row] > 0) {
      int controls = row * world.types();
      double events =
          rows.weight()[row]
              * Math.exp(world.rate(row, type) + (type == 0 ? 0 : both.fitted().log(controls)));
      total.value += events;
      world.addRate(total.gradient, row, type, events);
      if (type > 0) {
        both.fitted().add(total.gradient, controls, events);
      }
    }
  }

  private Object[] compare(Total before, Total after, double level) {
    double ratio = after.value / before.value;
    if (before.value == 0) {
      return new Object[] {
        0, after.value, after.value, ratio, ratio, ratio, Double.NaN, Double.NaN
      };
    }
    double[] none = new double[before.gradient.length];
    double[] ofSize = Matrices.plus(none, 1 / before.value, before.gradient);
    double[] ofRatio =
        ratio == 0
            ? none
            : Matrices.plus(Matrices.plus(none, 1 / after.value, after.gradient), -1, ofSize);
    Coefficients.StandardError inSize = fit.error(ofSize);
    Coefficients.StandardError inRatio = fit.error(ofRatio);
    double angle = 0;
    if (inSize.value() * inRatio.value() > ROUNDING) {
      double chord =
          fit.error(
                  Matrices.plus(
                      Matrices.plus(none, 1 / inSize.value(), ofSize),
                      -1 / inRatio.value(),
                      ofRatio))
              .value();
      angle = 2 * Math.asin(Math.min(1, chord / 2));
    }
    double margin = inRatio.margin(level);
    DoubleSummaryStatistics difference =
        differences(before.value, inSize.margin(level), ratio, margin, angle);
    return new Object[] {
      before.value,
      after.value,
      after.value - before.value,
      ratio,
      ratio * Math.exp(-margin),
      ratio * Math.exp(margin),
      difference.getMin(),
      difference.getMax()
    };
  }

  /**
   * The values of size × (ratio - 1) round the ellipse that the two logarithms' margins span. Their
   * range follows the skew of both, and holds 0 just when the ratio's interval holds 1.
   *
   * @param angle the arc cosine of the two errors' correlation
   */
  private static DoubleSummaryStatistics differences(
      double size, double ofSize, double ratio, double ofRatio, double angle) {
    return IntStream.range(0, 360)
        .mapToDouble(Math::toRadians)
        .map(
            turn ->
                size
                    * Math.exp(ofSize * Math.cos(turn - angle))
                    * (ratio * Math.exp(ofRatio * Math.cos(turn)) - 1))
        .summaryStatistics();
  }
}
