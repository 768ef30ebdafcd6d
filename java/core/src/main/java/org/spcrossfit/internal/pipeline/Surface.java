package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;

/**
 * The expected number of events on each row, and the intensity at each event.
 *
 * <p>A fitted intensity on a scheme, in the form that the pair correlation and the variance take.
 *
 * @param mass the expected number of events on each row
 * @param atEvents one replicate's intensity at each event
 */
@SuppressWarnings("ArrayRecordComponent")
record Surface(Quadrature quadrature, double[] mass, double[] atEvents) {
  /** In margins, {@code lambda} is the intensity integrated over the other margin. */
  static Surface of(Quadrature quadrature, double[] lambda, double[] mass) {
    int[] rows = quadrature.eventRow();
    double[] atEvents = new double[rows.length];
    Arrays.setAll(atEvents, event -> lambda[rows[event]]);
    if (quadrature.layout() instanceof RowLayout.Margins margins) {
      double count = countPerReplicate(quadrature, mass);
      int[] timeRows = margins.eventTimeRow();
      Arrays.setAll(atEvents, event -> atEvents[event] * lambda[timeRows[event]] / count);
    }
    return new Surface(quadrature, mass, atEvents);
  }

  static double countPerReplicate(Quadrature quadrature, double[] mass) {
    return sum(mass, 0, quadrature.spaceRows()) / quadrature.events().replicates();
  }

  static double sum(double[] values, int from, int to) {
    double sum = 0;
    for (int row = from; row < to; row++) {
      sum += values[row];
    }
    return sum;
  }

  /** Σ log λ - ∫ λ. */
  double logLikelihood() {
    return Arrays.stream(atEvents).map(Math::log).sum() - sum(mass, 0, quadrature.spaceRows());
  }
}
