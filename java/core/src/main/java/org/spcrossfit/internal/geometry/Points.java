package org.spcrossfit.internal.geometry;

import java.io.Serializable;

/**
 * Events, pooled over replicated patterns. The arrays are shared and never changed.
 *
 * @param t null for a spatial pattern
 * @param replicate each event's pattern, or null when there is one
 */
@SuppressWarnings("ArrayRecordComponent")
public record Points(double[] x, double[] y, double[] t, int[] replicate, int replicates)
    implements Serializable {
  public static Points of(double[] x, double[] y) {
    return new Points(x, y, null, null, 1);
  }

  public int size() {
    return x.length;
  }
}
