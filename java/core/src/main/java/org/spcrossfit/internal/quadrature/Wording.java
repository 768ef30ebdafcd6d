package org.spcrossfit.internal.quadrature;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as messages show them. */
final class Wording {
  private Wording() {}

  /** "1 event" or "1,200 events". */
  static String count(int count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  static String percent(double share) {
    return rounded(100 * share, 3) + "%";
  }

  static String range(double from, double to) {
    return rounded(from, 9) + " to " + rounded(to, 9);
  }

  static String extent(double[] box) {
    return "x from " + range(box[0], box[2]) + ", y from " + range(box[1], box[3]);
  }

  private static String rounded(double value, int digits) {
    return new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString();
  }
}
