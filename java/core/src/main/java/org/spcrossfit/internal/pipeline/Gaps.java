package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Design.Column;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Wording;

/**
 * Deals with rows on which a term is missing or infinite.
 *
 * <p>The rows on which the formula has no finite value, and the design with those values patched.
 */
final class Gaps {
  private final BitSet missing = new BitSet();
  private final BitSet infinite = new BitSet();
  private final BitSet noBaseline = new BitSet();
  private final Set<String> missingNames = new LinkedHashSet<>();
  private final Set<String> infiniteNames = new LinkedHashSet<>();
  private final Design design;

  Gaps(Design raw) {
    List<Design.Smooth> smooths = new ArrayList<>();
    List<Column> targets = patch(raw.targets());
    for (Design.Smooth s : raw.smooths()) {
      smooths.add(new Design.Smooth(s.label(), patch(s.columns()), s.k(), s.period()));
    }
    design =
        new Design(
            raw.rows(),
            targets,
            raw.termOf(),
            raw.terms(),
            raw.intercept(),
            raw.offset() == null ? null : patch("the offset", raw.offset(), true),
            raw.factors(),
            smooths,
            patch(raw.variables()),
            raw.tests() == null ? null : patch(raw.tests()));
  }

  /** The design, finite throughout, so that a row with no weight adds exactly 0 to every sum. */
  Design design() {
    return design;
  }

  private List<Column> patch(List<Column> columns) {
    return columns.stream()
        .map(c -> new Column(c.name(), patch(c.name(), c.values(), false), c.levels()))
        .toList();
  }

  private double[] patch(String name, double[] values, boolean offset) {
    double[] patched = values;
    double filler = 0;
    for (int row = 0; row < values.length; row++) {
      if (!Double.isFinite(values[row])) {
        if (patched == values) {
          patched = values.clone();
          filler = Arrays.stream(values).filter(Double::isFinite).findFirst().orElse(0);
        }
        patched[row] = filler;
        if (Double.isNaN(values[row])) {
          missing.set(row);
          missingNames.add(name);
        } else if (offset && values[row] < 0) {
          noBaseline.set(row);
        } else {
          infinite.set(row);
          infiniteNames.add(name);
        }
      }
    }
    return patched;
  }

  /** Marks the gaps in an intensity that was computed from the patched design. */
  double[] restore(double[] lambda) {
    noBaseline.stream().forEach(row -> lambda[row] = 0);
    missing.stream().forEach(row -> lambda[row] = Double.NaN);
    infinite.stream().forEach(row -> lambda[row] = Double.NaN);
    return lambda;
  }

  /** The scheme without the gaps, for fitting. What it loses is added to {@code warnings}. */
  Quadrature exclude(Quadrature quadrature, List<String> warnings) {
    BitSet gaps = (BitSet) missing.clone();
    gaps.or(noBaseline);
    long fatal = infinite.stream().filter(row -> !gaps.get(row)).count();
    if (fatal > 0) {
      throw input(
          "%s is infinite at %d places, as when a logarithm meets 0. Transform it otherwise, as"
              + " with log(z + 1), or leave those places out of the window.",
          String.join(", ", infiniteNames), fatal);
    }
    if (gaps.isEmpty()) {
      return quadrature;
    }
    long impossible = events(quadrature, noBaseline);
    if (impossible > 0) {
      throw input(
          "%d events lie where the baseline is 0, which the model says cannot happen. Give the"
              + " baseline a positive value there, or remove those events.",
          impossible);
    }
    long lost = events(quadrature, missing);
    if (lost > 0 && lost == quadrature.events().size()) {
      throw input(
          "No events are left: %s is missing or not a number at all of them.",
          String.join(", ", missingNames));
    }
    Quadrature rest = quadrature.excluding(gaps);
    if (!missing.isEmpty() && quadrature.eventsAlone()) {
      warnings.add(
          "Dropped %s for which %s is missing or not a number."
              .formatted(Wording.count((int) lost, "event"), String.join(", ", missingNames)));
    } else if (!missing.isEmpty()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%s is missing or not a number at %d places, which were left out with their %d"
                  + " events; %.3g%% of the region remains.",
              String.join(", ", missingNames),
              missing.cardinality(),
              lost,
              100 * rest.measure() / quadrature.measure()));
    }
    return rest;
  }

  private static long events(Quadrature quadrature, BitSet rows) {
    long count = 0;
    for (int event = 0; event < quadrature.events().size(); event++) {
      count += quadrature.layout().counts(rows, event, quadrature.eventRow()[event]) ? 1 : 0;
    }
    return count;
  }
}
