package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.support.Bundle;

/**
 * The estimates and their uncertainty. Callers must not change the arrays.
 *
 * @param df each interval's degrees of freedom, infinite for a normal one
 * @param dummyShare the dummy points' share of each variance, or null without them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Coefficients(
    List<String> names, double[] coef, double[][] vcov, double[] df, double[] dummyShare) {

  /** The Wald test for dropping a term. */
  public record TermTest(String term, Wald wald) {}

  public double se(int j) {
    return Math.sqrt(vcov[j][j]);
  }

  /** The lower and upper limit. */
  public double[] interval(int j, double level) {
    double half = Wald.quantile(level, df[j]) * se(j);
    return new double[] {coef[j] - half, coef[j] + half};
  }

  /** The test that these coefficients are all 0. */
  public Wald test(int... which) {
    return Wald.test(coef, vcov, df, which);
  }

  /** A test for each of the formula's terms, and for each parameter of a general model. */
  List<TermTest> termTests(Design design) {
    List<String> columns = design.targets().stream().map(Design.Column::name).toList();
    List<String> termOf = new ArrayList<>();
    for (String name : names) {
      int column = columns.indexOf(name);
      termOf.add(column < 0 ? name : design.terms().get(design.termOf()[column]));
    }
    return termOf.stream()
        .distinct()
        .filter(term -> !term.equals(Link.INTERCEPT))
        .map(
            term ->
                new TermTest(term, test(all().filter(j -> termOf.get(j).equals(term)).toArray())))
        .toList();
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
            .put("statistic", all().mapToDouble(j -> coef[j] / se(j)).toArray())
            .put("p", all().mapToDouble(j -> test(j).p()).toArray());
    return dummyShare == null ? bundle : bundle.put("dummy_share", dummyShare);
  }
}
