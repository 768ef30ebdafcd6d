package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.time.TimeText;
import org.spcrossfit.internal.time.Times;

/**
 * A column of a file: either {@code numbers}, with NaN for missing ones, or text.
 *
 * @param codes each row's position in {@code levels}, or -1 if it is missing; null for numbers
 * @param problem why it cannot be used as the numbers that it seems to be, or null. This matters
 *     only if it is used.
 */
@SuppressWarnings("ArrayRecordComponent")
public record FileColumn(
    String name, double[] numbers, int[] codes, List<String> levels, String problem) {
  public FileColumn requireUsable() {
    if (problem != null) {
      throw input("%s", problem);
    }
    return this;
  }

  /** {@code months} says whether a month alone may stand for its first day. */
  public Times times(String what, boolean months) {
    return requireUsable().numbers != null
        ? Times.numbers(numbers)
        : TimeText.read(levels, codes, what, months);
  }

  Bundle toBundle() {
    if (problem != null) {
      return new Bundle().putStrings("problem", problem);
    }
    return numbers != null
        ? new Bundle().put("numbers", numbers)
        : new Bundle().putInts("codes", codes).putStrings("levels", levels);
  }
}
