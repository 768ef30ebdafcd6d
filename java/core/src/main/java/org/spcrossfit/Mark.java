package org.spcrossfit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.spcrossfit.internal.support.Wording;

/** A column of the events: numbers, or a factor's codes. NaN is missing. */
@SuppressWarnings("ArrayRecordComponent")
record Mark(double[] values, List<String> levels, boolean factor) implements Serializable {
  /** A factor with sorted levels. Null is missing. */
  static Mark of(List<String> labels) {
    List<String> levels = labels.stream().filter(Objects::nonNull).distinct().sorted().toList();
    return new Mark(
        labels.stream()
            .mapToDouble(
                label -> label == null ? Double.NaN : Collections.binarySearch(levels, label))
            .toArray(),
        levels,
        true);
  }

  /** Numbers become levels too, as they are written. */
  Mark asFactor() {
    return factor
        ? this
        : of(
            Arrays.stream(values)
                .mapToObj(value -> Double.isNaN(value) ? null : Wording.rounded(value, 15))
                .toList());
  }

  /** Each event's position among some names, or -1. */
  int[] positionsIn(List<String> names) {
    int[] position = levels.stream().mapToInt(names::indexOf).toArray();
    return Arrays.stream(values)
        .mapToInt(code -> Double.isNaN(code) ? -1 : position[(int) code])
        .toArray();
  }
}
