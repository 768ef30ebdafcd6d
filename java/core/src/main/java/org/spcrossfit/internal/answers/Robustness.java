package org.spcrossfit.internal.answers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.pipeline.Coefficients;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.scales.Piece;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Wording;

/**
 * How strong an unmeasured factor must be to explain an estimate away, after Cinelli and Hazlett.
 *
 * <p>Let ỹ be what the other terms leave of a target. If the factor explains a share R² of ỹ, and
 * the rest of it moves log λ with standard deviation σ, then leaving it out shifts the estimate by
 * σ √(R² / (1 - R²)) / sd(ỹ). That rest would show as clustering, so σ² is at most log g(0).
 */
final class Robustness {
  private static final int MOST_DESCRIBED = 4;

  /** A factor's R² and σ, and the shift that leaving it out causes. */
  private record Strength(String factor, double r2, double sigma, double bias) {}

  private final SavedFit fit;
  private final Coefficients coefficients;
  private final List<String> termOf;
  private final Overlaps overlaps;
  private final DMatrixRMaj adjusted;

  /**
   * A smooth or a term of the formula, its columns, and the products with it left out of the model.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Measured(
      String label, Set<String> mentions, int[] columns, Lazy<DMatrixRMaj> products) {}

  private final List<Measured> factors = new ArrayList<>();

  Robustness(SavedFit fit) {
    this.fit = fit;
    coefficients = fit.coefficients();
    termOf = fit.termOf();
    overlaps = new Overlaps(fit);
    adjusted = overlaps.adjusted();
    for (int k = 0; k < overlaps.smooths().size(); k++) {
      addFactor(overlaps.smooths().get(k), Set.of(), overlaps.columnsOf(k));
    }
    for (Design.TargetTerm term : fit.prepared().design().terms()) {
      if (termOf.contains(term.label())) {
        addFactor(
            term.label(),
            term.mentions(),
            all().filter(j -> termOf.get(j).equals(term.label())).toArray());
      }
    }
  }

  private void addFactor(String label, Set<String> mentions, int[] columns) {
    factors.add(new Measured(label, mentions, columns, Lazy.of(() -> overlaps.without(columns))));
  }

  /** Adds the table robustness. {@code inTime} says which terms vary mostly in time. */
  void addTo(Report report, Map<String, Boolean> inTime, double level) {
    Tidy table = new Tidy("term", "factor", "r2", "sigma", "bias");
    ScaleFit scales = fit.scales();
    int[] targets = all().filter(j -> !termOf.get(j).equals(Link.INTERCEPT)).toArray();
    for (int j : targets) {
      int type = j / fit.namesOfOneType().size();
      double most = mostSigma(scales, fit.types()[type], inTime.getOrDefault(termOf.get(j), false));
      double spread =
          Math.sqrt(
              Overlaps.left(adjusted, all().filter(k -> k != j).toArray(), new int[] {j}).get(0)
                  / overlaps.total[type]);
      double estimate = coefficients.coef()[j];
      double nearest =
          Math.max(
              0,
              Math.abs(estimate) - Wald.quantile(level, coefficients.df()[j]) * coefficients.se(j));
      Strength whole = needed("unmeasured, to bring the estimate to 0", estimate, spread, most);
      Strength interval =
          needed(
              "unmeasured, to bring the interval to 0",
              nearest == 0 ? 0 : Math.copySign(nearest, estimate),
              spread,
              most);
      List<Strength> measured = measured(j, overlaps.total[type]);
      String name = coefficients.names().get(j);
      Stream.concat(Stream.of(whole, interval), measured.stream())
          .forEach(one -> table.add(List.of(name, one.factor), one.r2, one.sigma, one.bias));
      if (targets.length <= MOST_DESCRIBED) {
        report.remarks().notes().add(describe(name, whole, interval, measured));
      }
    }
    if (targets.length > MOST_DESCRIBED) {
      report
          .remarks()
          .notes()
          .add(
              "The table of robustness says how strong an unmeasured factor must be to explain each estimate away.");
    }
    report.with("robustness", table);
  }

  private IntStream all() {
    return IntStream.range(0, termOf.size());
  }

  /** With many images, from the mean over their events. A type's is that against the controls. */
  private double mostSigma(ScaleFit scales, int type, boolean inTime) {
    List<Piece> pieces = Piece.of(fit.prepared().rows());
    double sum = 0;
    double events = 0;
    for (int k = 0; k < pieces.size(); k++) {
      if (pieces.get(k).one() == type && pieces.get(k).other() == 0) {
        sum += pieces.get(k).image().events().size() * scales.smoothExcess(k, inTime);
        events += pieces.get(k).image().events().size();
      }
    }
    return Math.sqrt(Math.log1p(sum / events));
  }

  private static Strength needed(String factor, double shift, double spread, double sigma) {
    double squared = Math.pow(shift * spread, 2);
    return new Strength(factor, shift == 0 ? 0 : squared / (squared + sigma * sigma), sigma, shift);
  }

  /** Each smooth, and each other term of the formula, as if it had not been measured. */
  private List<Strength> measured(int j, double total) {
    Set<String> own =
        factors.stream()
            .filter(one -> one.label.equals(termOf.get(j)))
            .flatMap(one -> one.mentions.stream())
            .collect(Collectors.toSet());
    return factors.stream()
        .filter(one -> Collections.disjoint(own, one.mentions))
        .map(
            one -> {
              int[] others =
                  all().filter(k -> k != j && Arrays.binarySearch(one.columns, k) < 0).toArray();
              return strength(
                  one.label,
                  Overlaps.left(one.products.get(), others, new int[] {j, termOf.size()}),
                  total);
            })
        .toList();
  }

  /** {@code products} are those of the target and of the factor's part of log λ. */
  private static Strength strength(String factor, DMatrixRMaj products, double total) {
    double own = Math.max(0, products.get(1, 1));
    double r2 =
        own > 0 ? Math.min(1, Math.pow(products.get(0, 1), 2) / (products.get(0, 0) * own)) : 0;
    return new Strength(
        factor, r2, Math.sqrt(own * (1 - r2) / total), products.get(0, 1) / products.get(0, 0));
  }

  private static String describe(
      String name, Strength whole, Strength interval, List<Strength> measured) {
    String text =
        whole.sigma == 0
            ? "The residuals show no clustering, so only a factor that all but copies %s could explain its estimate away."
                .formatted(name)
            : "The clustering leaves room for an unmeasured factor that moves the log rate by up to %s (a standard deviation). One so strong would have to explain %s of the variation in %s to bring its estimate to 0%s."
                .formatted(
                    Wording.number(whole.sigma, 2),
                    percent(whole.r2),
                    name,
                    interval.r2 == 0
                        ? "; the interval already holds 0"
                        : ", and " + percent(interval.r2) + " to bring its interval there");
    return text
        + measured.stream()
            .max(Comparator.comparingDouble(one -> Math.abs(one.bias)))
            .map(
                one ->
                    " Of those measured, %s matters most: it moves the log rate by %s, and explains %s."
                        .formatted(one.factor, Wording.number(one.sigma, 2), percent(one.r2)))
            .orElse("");
  }

  private static String percent(double share) {
    return Wording.number(100 * share, 2) + "%";
  }
}
