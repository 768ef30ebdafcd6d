package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Wording;

/**
 * The estimates and their uncertainty. Callers must not change the arrays.
 *
 * @param df each interval's degrees of freedom, infinite for a normal one
 * @param dummyShare the dummy points' share of each variance, or null without them
 * @param directions see {@link Wald#test(double[], double[][], double[], int[], int)}
 */
@SuppressWarnings("ArrayRecordComponent")
public record Coefficients(
    List<String> names,
    double[] coef,
    double[][] vcov,
    double[] df,
    double[] dummyShare,
    int directions) {

  /**
   * The Wald test that a term is 0.
   *
   * @param droppable false if an interaction holds the term, whose test then depends on where the
   *     other variable's 0 lies
   */
  public record TermTest(String term, Wald wald, boolean droppable) {}

  public double se(int j) {
    return Math.sqrt(vcov[j][j]);
  }

  /** The lower and upper limit. */
  public double[] interval(int j, double level) {
    double half = Wald.quantile(level, df[j]) * se(j);
    return new double[] {coef[j] - half, coef[j] + half};
  }

  /** A standard error, and the degrees of freedom of its estimate. */
  public record StandardError(double value, double df) {
    /** Half the width of an interval. */
    public double margin(double level) {
      return value == 0 ? 0 : Wald.quantile(level, df) * value;
    }
  }

  /**
   * That of Σ weight × coefficient. Each coefficient's degrees of freedom count as its variance
   * does.
   */
  public StandardError error(double[] weights) {
    double variance = 0;
    double total = 0;
    double reciprocal = 0;
    for (int j = 0; j < coef.length; j++) {
      variance += weights[j] * Matrices.dot(vcov[j], weights);
      double own = weights[j] * weights[j] * vcov[j][j];
      total += own;
      reciprocal += own / df[j];
    }
    return new StandardError(
        Math.sqrt(Math.max(0, variance)),
        total > 0 ? total / reciprocal : Double.POSITIVE_INFINITY);
  }

  /** The test that these coefficients are all 0. */
  public Wald test(int... which) {
    return Wald.test(coef, vcov, df, which, directions);
  }

  /**
   * Each of so many coefficients' term. Where types are compared, each has the same {@code names}.
   */
  static List<String> termOf(Design design, List<String> names, int count) {
    List<String> columns = design.targets().stream().map(Design.Column::name).toList();
    List<String> termOf = new ArrayList<>();
    for (int j = 0; j < count; j++) {
      String name = names.get(j % names.size());
      int column = columns.indexOf(name);
      termOf.add(column < 0 ? name : design.terms().get(design.termOf()[column]).label());
    }
    return termOf;
  }

  /** A test for each of the formula's terms, and for each parameter of a general model. */
  List<TermTest> termTests(List<String> termOf, Design design) {
    return termOf.stream()
        .distinct()
        .filter(term -> !term.equals(Link.INTERCEPT))
        .map(
            term ->
                new TermTest(
                    term,
                    test(all().filter(j -> termOf.get(j).equals(term)).toArray()),
                    droppable(term, design.terms())))
        .toList();
  }

  private static boolean droppable(String label, List<Design.TargetTerm> terms) {
    return terms.stream()
        .filter(term -> term.label().equals(label))
        .noneMatch(term -> terms.stream().anyMatch(term::isWithin));
  }

  /**
   * The test that some terms or single coefficients are all 0.
   *
   * @param termOf each coefficient's term
   */
  public Wald test(List<String> wanted, List<String> termOf) {
    Set<String> known = new LinkedHashSet<>(termOf);
    known.addAll(names);
    List<String> unknown = wanted.stream().filter(name -> !known.contains(name)).toList();
    if (wanted.isEmpty() || !unknown.isEmpty()) {
      throw input(
          "Cannot test %s. Choose from: %s.",
          wanted.isEmpty()
              ? "nothing"
              : Wording.list(unknown.stream().map(name -> "\"" + name + "\"").toList()),
          String.join(", ", known));
    }
    return test(
        all()
            .filter(j -> wanted.contains(names.get(j)) || wanted.contains(termOf.get(j)))
            .toArray());
  }

  private IntStream all() {
    return IntStream.range(0, coef.length);
  }

  Bundle toBundle() {
    Bundle bundle =
        new Bundle()
            .putStrings("names", names)
            .put("coef", coef)
            .put("se", all().mapToDouble(this::se).toArray())
            .put("vcov", FitResult.flatten(List.of(vcov)))
            .put("df", df)
            .put("t95", Arrays.stream(df).map(own -> Wald.quantile(0.95, own)).toArray())
            .putInts("directions", directions)
            .put("statistic", all().mapToDouble(j -> coef[j] / se(j)).toArray())
            .put("p", all().mapToDouble(j -> test(j).p()).toArray());
    return dummyShare == null ? bundle : bundle.put("dummy_share", dummyShare);
  }
}
