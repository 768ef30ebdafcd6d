package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/**
 * Measures what the midpoint rule costs where the formula varies within cells.
 *
 * <p>An estimate is where each term T has its expected total, Σ μ T, equal to its total over the
 * events. So an error in that sum, over its Poisson standard deviation, is about the number of
 * standard errors by which the estimate is off. Each cell's error is found with four more points.
 */
final class IntegralError {
  /**
   * Beyond about this many cells, a sample is checked, mostly in proportion to their expected
   * events.
   */
  private static final int CELLS_CHECKED = 1 << 14;

  private static final double EVEN_SHARE = 0.25;

  private IntegralError() {}

  /**
   * Whether some term's mean over the events is beyond its value on every cell, so that no estimate
   * exists.
   */
  static boolean missesEvents(Prepared prepared) {
    Quadrature quadrature = prepared.quadrature();
    double[] weight = quadrature.weight();
    for (Design.Column target : prepared.design().targets()) {
      double[] values = target.values();
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int row = 0; row < quadrature.spaceRows(); row++) {
        least = weight[row] > 0 && values[row] < least ? values[row] : least;
        most = weight[row] > 0 && values[row] > most ? values[row] : most;
      }
      double mean =
          Arrays.stream(quadrature.eventRow())
              .mapToDouble(row -> values[row])
              .average()
              .orElse(least);
      double rounding = 1e-9 * (Math.abs(least) + Math.abs(most));
      if (mean < least - rounding || mean > most + rounding) {
        return true;
      }
    }
    return false;
  }

  /**
   * The largest error of any term, in standard errors. {@code mass} is each row's expected count.
   */
  static double of(
      Preparer preparer,
      Prepared prepared,
      FittedModel model,
      double[] mass,
      Options options,
      Workers workers) {
    Quadrature quadrature = prepared.quadrature();
    int rows = quadrature.spaceRows();
    double total = Surface.sum(mass, 0, rows);
    IntToDoubleFunction chance =
        row ->
            Math.min(1, CELLS_CHECKED * (EVEN_SHARE / rows + (1 - EVEN_SHARE) * mass[row] / total));
    // One fixed stream, so that the grid does not depend on the seed.
    UniformRandomProvider random = Streams.of(0, "integral", 0);
    int[] chosen =
        IntStream.range(0, rows)
            .filter(row -> mass[row] > 0 && random.nextDouble() < chance.applyAsDouble(row))
            .toArray();
    Gaps inner = new Gaps(preparer.design(quadrature.innerSites(chosen, workers)));
    double[] lambda = inner.restore(model.lambda(inner.design(), options, workers));
    List<double[]> coarse = terms(prepared.design(), options);
    List<double[]> fine = terms(inner.design(), options);
    double worst = 0;
    for (int j = 0; j < coarse.size(); j++) {
      double[] moments = centreAndSpread(coarse.get(j), mass, rows, total);
      double sum = 0;
      double squares = 0;
      double noise = 0;
      for (int k = 0; k < chosen.length; k++) {
        double error =
            mass[chosen[k]]
                * cellError(lambda, fine.get(j), moments[0], k * Quadrature.INNER_SITES);
        double p = chance.applyAsDouble(chosen[k]);
        sum += error / p;
        squares += error * error / p;
        noise += error * error * (1 - p) / (p * p);
      }
      // The cells' errors may cancel by luck, so their root sum of squares counts too.
      double error = Math.max(Math.abs(sum) - 2 * Math.sqrt(noise), Math.sqrt(squares));
      worst = moments[1] > 0 ? Math.max(worst, error / moments[1]) : worst;
    }
    return worst;
  }

  /** The targets and variables, and null for a constant if a coefficient depends on the total. */
  private static List<double[]> terms(Design design, Options options) {
    List<double[]> terms = new ArrayList<>();
    Stream.concat(design.targets().stream(), design.variables().stream())
        .forEach(column -> terms.add(column.values()));
    if (design.smooths().isEmpty() || GeneralLink.wanted(options)) {
      terms.add(null);
    }
    return terms;
  }

  private static double[] centreAndSpread(double[] values, double[] mass, int rows, double total) {
    if (values == null) {
      return new double[] {0, Math.sqrt(total)};
    }
    double shift = 0;
    for (int row = 0; row < rows; row++) {
      shift += mass[row] * (values[row] - values[0]) / total;
    }
    double squares = 0;
    for (int row = 0; row < rows; row++) {
      squares += mass[row] * Math.pow(values[row] - values[0] - shift, 2);
    }
    return new double[] {values[0] + shift, Math.sqrt(squares)};
  }

  /**
   * As a share of the cell's expected count. A point at which the formula has no value adds none.
   */
  private static double cellError(double[] lambda, double[] values, double centre, int first) {
    double middle = values == null ? 1 : values[first] - centre;
    double error = 0;
    for (int k = first + 1; k < first + Quadrature.INNER_SITES; k++) {
      double ratio = lambda[k] / lambda[first];
      error +=
          Double.isFinite(ratio) ? ratio * (values == null ? 1 : values[k] - centre) - middle : 0;
    }
    return error / (Quadrature.INNER_SITES - 1);
  }
}
