package org.spcrossfit.studies;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** A Monte Carlo estimate and its standard error. */
record Figure(double value, double error) {
  static <T> Figure mean(List<T> runs, ToDoubleFunction<T> quantity) {
    double mean = runs.stream().mapToDouble(quantity).average().orElse(Double.NaN);
    double squares = runs.stream().mapToDouble(quantity).map(v -> (v - mean) * (v - mean)).sum();
    return new Figure(mean, Math.sqrt(squares / (runs.size() - 1) / runs.size()));
  }

  /** The percentage by which one loss is below another on the same runs, by the delta method. */
  static <T> Figure reduction(List<T> runs, ToDoubleFunction<T> loss, ToDoubleFunction<T> base) {
    double baseline = mean(runs, base).value();
    double ratio = mean(runs, loss).value() / baseline;
    Figure linear = mean(runs, run -> loss.applyAsDouble(run) - ratio * base.applyAsDouble(run));
    return new Figure(100 * (1 - ratio), 100 * linear.error() / baseline);
  }

  Figure times(double factor) {
    return new Figure(value * factor, error * Math.abs(factor));
  }

  String format(int decimals) {
    return Table.withError(value, error, decimals);
  }
}
