package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.internal.support.Bundle;

/** The fitted nuisance, term by term. */
public record TracedSmooths(List<TracedSmooth> curves) {
  /**
   * A term on a lattice, the first axis running fastest, less its mean over the events.
   *
   * @param levels the labels of the term's first factor axis, if it has one
   * @param lower null where there is no band, like {@code upper}
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record TracedSmooth(
      String label,
      List<String> names,
      List<double[]> axes,
      List<String> levels,
      double[] value,
      double[] lower,
      double[] upper) {}

  public Bundle toBundle() {
    Bundle reply = new Bundle();
    for (int i = 0; i < curves.size(); i++) {
      TracedSmooth curve = curves.get(i);
      Bundle part =
          new Bundle()
              .putStrings("label", curve.label())
              .putStrings("names", curve.names())
              .put("value", curve.value());
      for (int d = 0; d < curve.axes().size(); d++) {
        part.put("axis/" + d, curve.axes().get(d));
      }
      if (!curve.levels().isEmpty()) {
        part.putStrings("levels", curve.levels());
      }
      if (curve.lower() != null) {
        part.put("lower", curve.lower()).put("upper", curve.upper());
      }
      reply.putAll("curves/" + i, part);
    }
    return reply;
  }
}
