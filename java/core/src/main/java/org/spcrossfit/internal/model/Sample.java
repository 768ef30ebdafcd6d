package org.spcrossfit.internal.model;

import java.util.function.IntPredicate;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;

/** Some of the events, counted by row, and the share of the intensity that they stand for. */
@SuppressWarnings("ArrayRecordComponent")
public record Sample(int[] counts, double share) {
  public static Sample all(Quadrature quadrature) {
    return of(quadrature, event -> true, 1);
  }

  public static Sample of(Quadrature quadrature, IntPredicate chosen, double share) {
    int[] counts = new int[quadrature.rows()];
    int[] rows = quadrature.eventRow();
    int[] timeRows =
        quadrature.layout() instanceof RowLayout.Margins margins ? margins.eventTimeRow() : null;
    for (int event = 0; event < rows.length; event++) {
      if (chosen.test(event)) {
        counts[rows[event]]++;
        if (timeRows != null) {
          counts[timeRows[event]]++;
        }
      }
    }
    return new Sample(counts, share);
  }
}
