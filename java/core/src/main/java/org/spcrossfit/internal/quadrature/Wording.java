package org.spcrossfit.internal.quadrature;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.spcrossfit.internal.geometry.Period;

/** Numbers and times as messages show them. */
final class Wording {
  private static final int SECONDS_PER_DAY = 86_400;

  /** Beyond about the year 10,000, a number is more telling than a date. */
  private static final double LAST_DAY = 3e6;

  private static final DateTimeFormatter TIME_OF_DAY =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm 'UTC'", Locale.ROOT);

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

  /** From one time to another. Dates name the last day that is included, as users give it. */
  static String span(double from, double to, boolean dated) {
    boolean wholeDays = dated && to % 1 == 0 && to - 1 >= from;
    return time(from, dated) + " to " + time(wholeDays ? to - 1 : to, dated);
  }

  static String span(Period period) {
    return span(period.start(), period.end(), period.dated());
  }

  static String time(double time, boolean dated) {
    if (!dated || !(Math.abs(time) < LAST_DAY)) {
      return Double.isFinite(time) ? rounded(time, 9) : Double.toString(time);
    }
    Instant instant = Instant.ofEpochSecond(Math.round(time * SECONDS_PER_DAY));
    return (time % 1 == 0 ? DateTimeFormatter.ISO_LOCAL_DATE : TIME_OF_DAY)
        .format(instant.atOffset(ZoneOffset.UTC));
  }

  static String extent(double[] box) {
    return "x from " + range(box[0], box[2]) + ", y from " + range(box[1], box[3]);
  }

  private static String rounded(double value, int digits) {
    return new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString();
  }
}
