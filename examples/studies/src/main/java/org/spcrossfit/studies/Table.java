package org.spcrossfit.studies;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A Markdown table under a heading. */
final class Table {
  private final List<String> lines = new ArrayList<>();

  Table(String title, String... columns) {
    lines.add("### " + title + "\n");
    row((Object[]) columns);
    lines.add("|" + "---|".repeat(columns.length));
  }

  void row(Object... cells) {
    lines.add(
        Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  /** A sentence below the rows. */
  void note(String text) {
    lines.add("\n" + text);
  }

  static String number(double value, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }

  /** A figure with its Monte Carlo standard error. */
  static String withError(double value, double error, int decimals) {
    return number(value, decimals) + " ± " + number(error, decimals);
  }

  @Override
  public String toString() {
    return String.join("\n", lines) + "\n";
  }
}
