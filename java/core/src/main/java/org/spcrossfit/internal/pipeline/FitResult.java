package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.support.Bundle;

/**
 * A finished fit. It holds nothing as large as the cells. Callers must not change the arrays.
 *
 * @param termOf each coefficient's term
 * @param foldCoef the estimate on each fold of each split; empty if there are none or they are
 *     pooled
 * @param splitCoef the estimate from each split
 * @param kept the positions of the events in use, or null if all are
 * @param hasLikelihood whether {@code logLikelihood} is a true likelihood that the fit maximises
 * @param bandwidth the kernel learner's, or null
 */
@SuppressWarnings("ArrayRecordComponent")
public record FitResult(
    Coefficients coefficients,
    List<String> termOf,
    List<Coefficients.TermTest> tests,
    List<double[]> foldCoef,
    List<double[]> splitCoef,
    int events,
    int[] kept,
    double measure,
    double logLikelihood,
    boolean hasLikelihood,
    double edf,
    double[] bandwidth,
    Summary summary,
    FittedModel model) {

  /** The standard deviation of each estimate between splits; NaN with one split. */
  public double[] splitSd() {
    return spread(splitCoef);
  }

  static double[] spread(List<double[]> estimates) {
    double[] spread = new double[estimates.get(0).length];
    Arrays.setAll(
        spread,
        j ->
            estimates.size() < 2
                ? Double.NaN
                : Math.sqrt(
                    StatUtils.variance(estimates.stream().mapToDouble(e -> e[j]).toArray())));
    return spread;
  }

  static double[] flatten(List<double[]> rows) {
    return rows.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  public Bundle toBundle() {
    Bundle reply =
        coefficients
            .toBundle()
            .putStrings("term_of", termOf)
            .put("fold_coef", flatten(foldCoef))
            .put("split_coef", flatten(splitCoef))
            .put("split_sd", splitSd())
            .putStrings("tests/term", tests.stream().map(Coefficients.TermTest::term).toList())
            .putInts(
                "tests/droppable",
                tests.stream().mapToInt(test -> test.droppable() ? 1 : 0).toArray())
            .put("tests/df", column(Wald::df))
            .put("tests/df2", column(Wald::df2))
            .put("tests/statistic", column(Wald::statistic))
            .put("tests/p", column(Wald::p))
            .putStrings("clusters/family", model.clusters().family())
            .putStrings("clusters/names", List.copyOf(model.clusters().parameters().keySet()))
            .put(
                "clusters/values",
                model.clusters().parameters().values().stream().mapToDouble(v -> v).toArray())
            .putInts("events", events)
            .put("measure", measure)
            .put("loglik", logLikelihood)
            .putInts("has_loglik", hasLikelihood ? 1 : 0)
            .put("edf", edf)
            .putStrings("notes", summary.notes())
            .putStrings("warnings", summary.warnings())
            .putStrings("header", summary.header())
            .putStrings("footer", summary.footer())
            .putAll("model", model.toBundle());
    if (kept != null) {
      reply.putInts("kept", kept);
    }
    return bandwidth == null ? reply : reply.put("bandwidth", bandwidth);
  }

  private double[] column(ToDoubleFunction<Wald> field) {
    return tests.stream().map(Coefficients.TermTest::wald).mapToDouble(field).toArray();
  }
}
