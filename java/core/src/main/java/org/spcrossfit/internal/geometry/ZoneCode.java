package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;

/** Packs a choice of one polygon, or of none, from each of several sets into one number. */
public final class ZoneCode {
  private final long[] stride;

  public ZoneCode(List<Features> sets) {
    stride = new long[sets.size() + 1];
    stride[0] = 1;
    for (int set = 0; set < sets.size(); set++) {
      long choices = sets.get(set).count() + 1L;
      if (stride[set] > Long.MAX_VALUE / choices) {
        throw input(
            "%d different sets of polygons are too many to overlay. Join some into one table.",
            sets.size());
      }
      stride[set + 1] = stride[set] * choices;
    }
  }

  /** What a polygon, or -1 for none, adds to a code. */
  public long of(int set, int polygon) {
    return stride[set] * (polygon + 1);
  }

  /** A code's polygon in one set, or -1. */
  public int polygon(long code, int set) {
    return (int) (code % stride[set + 1] / stride[set]) - 1;
  }
}
