package org.spcrossfit.internal.support;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A number as people write it. Some can be read two ways, as 1,500 can, and then the rest of the
 * table must say which mark is the decimal one.
 *
 * @param text without spaces between thousands, and with a plain minus sign
 * @param withPoint whether it is a number if the decimal mark is a point
 * @param withComma the same for a comma
 */
public record NumberText(String text, boolean withPoint, boolean withComma) {
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "#n/a", "#na", "<na>", "\\n", "-",
          "--", "\u2013", "\u2014", ".", "?");

  private static final int LONGEST = 400;
  private static final Pattern SPACES =
      Pattern.compile("(?<=\\d)[ '\u00a0\u202f\u2009\u2019](?=\\d{3}(?!\\d))");
  private static final Pattern INFINITE =
      Pattern.compile("[-+]?inf(inity)?", Pattern.CASE_INSENSITIVE);

  /** Thousands in threes, or in India's twos before the last three. */
  private static final String GRAMMAR =
      "[-+]?((\\d+|[1-9]\\d{0,2}(G\\d{3})+|[1-9]\\d?(G\\d\\d)+G\\d{3})(D\\d*)?|D\\d+)([eE][-+]?\\d+)?";

  private static final Pattern POINT =
      Pattern.compile(GRAMMAR.replace("G", ",").replace("D", "\\."));
  private static final Pattern COMMA =
      Pattern.compile(GRAMMAR.replace("G", "\\.").replace("D", ","));

  /** Whether a cell of a column of numbers or dates says that it has no value. */
  public static boolean isMissing(String cell) {
    return cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  public static NumberText of(String cell) {
    int point = -1;
    boolean plain = !cell.isEmpty();
    int first = cell.startsWith("-") ? 1 : 0;
    for (int i = first; plain && i < cell.length(); i++) {
      char c = cell.charAt(i);
      plain = (c >= '0' && c <= '9') || (c == '.' && point < 0);
      point = c == '.' ? i : point;
    }
    if (plain && cell.length() - first > (point < 0 ? 0 : 1)) {
      // Most cells are like this, and need no regular expression.
      boolean thousands =
          point > first
              && point - first <= 3
              && cell.length() - point == 4
              && cell.charAt(first) != '0';
      return new NumberText(cell, true, point < 0 || thousands);
    }
    if (cell.length() > LONGEST) {
      return new NumberText(cell, false, false);
    }
    String text = SPACES.matcher(cell).replaceAll("").replace('\u2212', '-').replace('\u2013', '-');
    if (INFINITE.matcher(text).matches()) {
      return new NumberText(text.startsWith("-") ? "-Infinity" : "Infinity", true, true);
    }
    return new NumberText(text, POINT.matcher(text).matches(), COMMA.matcher(text).matches());
  }

  public boolean isNumber() {
    return withPoint || withComma;
  }

  /** Whether its value depends on the decimal mark, and either is possible. */
  public boolean isAmbiguous() {
    return withPoint && withComma && (text.indexOf(',') >= 0 || text.indexOf('.') >= 0);
  }

  public double value(boolean decimalComma) {
    return Double.parseDouble(
        decimalComma ? text.replace(".", "").replace(',', '.') : text.replace(",", ""));
  }
}
