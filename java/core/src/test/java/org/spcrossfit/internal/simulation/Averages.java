package org.spcrossfit.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** Compares a mean over independent draws with its theoretical value. */
final class Averages {
  private Averages() {}

  /** To four standard errors, which must be under {@code resolution} so that the test has power. */
  static <T> void assertMean(
      double expected, double resolution, List<T> draws, ToDoubleFunction<T> statistic) {
    SummaryStatistics summary = new SummaryStatistics();
    draws.forEach(draw -> summary.addValue(statistic.applyAsDouble(draw)));
    double margin = 4 * summary.getStandardDeviation() / Math.sqrt(draws.size());
    assertTrue(margin < resolution, "Too few draws: the margin is " + margin + " of " + expected);
    assertEquals(expected, summary.getMean(), margin);
  }
}
