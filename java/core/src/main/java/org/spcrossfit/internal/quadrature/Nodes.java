package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The user's own dummy points for the Berman–Turner scheme. The arrays are shared and never
 * changed.
 *
 * @param weight null to have the weights computed
 * @param eventWeight one for each event as given; null gives events no weight of their own
 */
@SuppressWarnings("ArrayRecordComponent")
public record Nodes(double[] x, double[] y, double[] weight, double[] eventWeight)
    implements Serializable {
  public Nodes {
    if (x.length == 0 || x.length != y.length || (weight != null && weight.length != x.length)) {
      throw input("Give at least one dummy point, each with an x, a y and, if any has, a weight.");
    }
    if (weight == null && eventWeight != null) {
      throw input("The events have quadrature weights but the dummy points have none. Give both.");
    }
    for (double[] weights : Arrays.asList(weight, eventWeight)) {
      if (weights != null && !Arrays.stream(weights).allMatch(w -> w >= 0 && Double.isFinite(w))) {
        throw input("Quadrature weights are areas: none may be negative, missing or infinite.");
      }
    }
  }
}
