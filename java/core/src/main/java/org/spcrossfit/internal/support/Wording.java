package org.spcrossfit.internal.support;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;

/** Numbers and lists as messages show them. */
public final class Wording {
  private static final int MOST_LISTED = 12;
  private static final int MOST_QUOTED = 120;

  private Wording() {}

  /** "1 event" or "1,200 events". */
  public static String count(int count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  public static String percent(double share) {
    return rounded(100 * share, 3) + "%";
  }

  public static String extent(double[] box) {
    return "x %s, y %s".formatted(span(box[0], box[2]), span(box[1], box[3]));
  }

  /** An end that is 0 but for rounding error is shown as 0. */
  private static String span(double from, double to) {
    double noise = 1e-12 * Math.abs(to - from);
    return "from %s to %s"
        .formatted(
            rounded(Math.abs(from) < noise ? 0 : from, 9),
            rounded(Math.abs(to) < noise ? 0 : to, 9));
  }

  /** To so many significant digits, with an exponent only if it is very large or small. */
  public static String number(double value, int digits) {
    return Math.abs(value) >= 1e9 || (value != 0 && Math.abs(value) < 1e-5)
        ? String.format(Locale.ROOT, "%." + digits + "g", value)
        : rounded(value, digits);
  }

  /** To so many significant digits, with no exponent. */
  public static String rounded(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  /** Names with commas between them, cut short when there are many. */
  public static String list(Collection<String> names) {
    String shown = names.stream().limit(MOST_LISTED).collect(Collectors.joining(", "));
    int more = names.size() - MOST_LISTED;
    return names.isEmpty() ? "none" : more > 0 ? shown + " and " + more + " more" : shown;
  }

  /** A user's text, cut short if it is long. */
  public static String clipped(String text) {
    return text.length() <= MOST_QUOTED
        ? text
        : text.substring(0, text.offsetByCodePoints(0, MOST_QUOTED / 2)) + "...";
  }
}
