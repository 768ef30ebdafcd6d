package org.spcrossfit.internal.time;

import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One date as written, taken apart. Whether the day or the month comes first in 03/04/2020 is for
 * its column to settle.
 *
 * @param second the month, or the day if the text has the month first
 * @param third the day, or the month likewise; 0 if the text names only a month
 * @param orderOpen whether the text alone does not say which of the two it has first
 * @param seconds since midnight, or NaN if there is no time of day
 * @param offset null if none is written
 * @param zone a zone's name, or null
 */
record Spelling(
    int year,
    int second,
    int third,
    boolean orderOpen,
    double seconds,
    ZoneOffset offset,
    String zone) {
  private static final String NAME = "([a-z]{3,9})\\.?";
  private static final String DAY = "(\\d{1,2})(?:st|nd|rd|th)?";
  private static final String ZONE_NAME = "[a-z]+(?:/[-+\\w]+){0,2}";

  /**
   * The order of a pattern's groups: y, m and d, with ? for a day or month and n for a month's
   * name.
   */
  private record Form(String order, Pattern pattern) {
    Form(String order, String regex) {
      this(order, Pattern.compile(regex + "(?!\\d)", Pattern.CASE_INSENSITIVE));
    }
  }

  private static final List<Form> FORMS =
      List.of(
          new Form("ymd", "(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})"),
          new Form("??y", "(\\d{1,2})[-/.] ?(\\d{1,2})[-/.] ?(\\d{4})"),
          new Form("dny", DAY + "[-/. ]{0,2}" + NAME + "[-/, ]{0,2}(\\d{4})"),
          new Form("ndy", NAME + "[-/ ]{0,2}" + DAY + "[-/, ]{1,2}(\\d{4})"),
          new Form("ynd", "(\\d{4})[-/. ]" + NAME + "[-/ ]?" + DAY),
          new Form("ymd", "(\\d{4})(\\d\\d)(\\d\\d)(?=[t ])"),
          new Form("ym", "(\\d{4})[-/](\\d\\d)$"),
          new Form("ny", NAME + "[-/ ](\\d{4})$"));

  private static final Pattern WEEKDAY =
      Pattern.compile("^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]{0,2} ", Pattern.CASE_INSENSITIVE);

  /** C's ctime puts the year after the time of day. */
  private static final Pattern YEAR_AFTER_TIME =
      Pattern.compile("^(\\w{3} +\\d{1,2}) ([\\d:]{5,8}) (\\d{4})$");

  private static final Pattern TIME =
      Pattern.compile(
          "[t,: ]{1,2}(?:at )?(\\d{1,2})(?::?(\\d\\d)(?::?(\\d\\d(?:[.,]\\d+)?))?)?(?:\\h?([ap])\\.?m\\.?)?"
              + " ?(z|utc|gmt)?(?:([-+])(\\d{1,2}):?(\\d\\d)?)?"
              + "(?:\\[("
              + ZONE_NAME
              + ")]| ([a-z]+/[-+\\w/]+))?",
          Pattern.CASE_INSENSITIVE);

  /** Null if the text is in no known form. */
  static Spelling of(String given) {
    String text = given;
    if (Character.isLetter(text.charAt(0))) {
      text =
          YEAR_AFTER_TIME.matcher(WEEKDAY.matcher(text).replaceFirst("")).replaceFirst("$1 $3 $2");
    }
    for (Form form : FORMS) {
      Matcher date = form.pattern.matcher(text);
      if (date.lookingAt()) {
        Spelling day = day(form.order, date);
        return day == null || date.end() == text.length()
            ? day
            : day.at(TIME.matcher(text).region(date.end(), text.length()));
      }
    }
    return null;
  }

  private static Spelling day(String order, Matcher date) {
    int year = Integer.parseInt(date.group(order.indexOf('y') + 1));
    if (order.startsWith("?")) {
      return new Spelling(
          year, number(date.group(2)), number(date.group(1)), true, Double.NaN, null, null);
    }
    int month =
        order.contains("n")
            ? month(date.group(order.indexOf('n') + 1))
            : number(date.group(order.indexOf('m') + 1));
    int day = order.contains("d") ? number(date.group(order.indexOf('d') + 1)) : 0;
    boolean invalid = month == 0 || (day == 0 && order.contains("d"));
    return invalid ? null : new Spelling(year, month, day, false, Double.NaN, null, null);
  }

  private Spelling at(Matcher time) {
    if (!time.matches()) {
      return null;
    }
    int hour = number(time.group(1));
    int minute = number(time.group(2));
    double within = time.group(3) == null ? 0 : Double.parseDouble(time.group(3).replace(',', '.'));
    if (time.group(4) != null) {
      if (hour > 12) {
        return null;
      }
      hour = hour % 12 + (time.group(4).equalsIgnoreCase("p") ? 12 : 0);
    }
    double total = 3600 * hour + 60 * minute + within;
    int ahead = 3600 * number(time.group(7)) + 60 * number(time.group(8));
    if (minute > 59
        || within >= 61
        || total > Times.DAY
        || ahead > ZoneOffset.MAX.getTotalSeconds()) {
      return null;
    }
    ZoneOffset written =
        time.group(5) == null && time.group(6) == null
            ? null
            : ZoneOffset.ofTotalSeconds("-".equals(time.group(6)) ? -ahead : ahead);
    return new Spelling(
        year,
        second,
        third,
        orderOpen,
        total,
        written,
        time.group(9) != null ? time.group(9) : time.group(10));
  }

  /** 0 unless the text starts the English name of a month. */
  private static int month(String name) {
    String start = name.toUpperCase(Locale.ROOT);
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(start))
        .mapToInt(Month::getValue)
        .findFirst()
        .orElse(0);
  }

  private static int number(String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
