package org.spcrossfit.internal.table;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.support.NumberText;
import org.spcrossfit.internal.support.Wording;

/** Decides whether one column holds numbers or text, and converts it. */
final class ColumnParser {
  enum Content {
    NUMBERS,
    TEXT,
    EITHER
  }

  /** "None" and "-" could be categories, so fewer marks count in text than among numbers. */
  private static final Set<String> MISSING_TEXT =
      Set.of("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "\\N");

  /**
   * A measurement with a unit or a sign such as <, which must not pass for a category. A date such
   * as 20.01.2020 is none.
   */
  private static final Pattern MEASUREMENT =
      Pattern.compile(
          "(?!\\d+\\.\\d\\d?\\.\\d+$)[<>~\\p{Sc}]? ?-?\\d+([.,]\\d+)+ ?[\\p{L}%°/²³\\p{Sc}]{0,8}|-?\\d+ ?%");

  /** A double holds no more digits than this exactly. */
  private static final int MOST_DIGITS = 15;

  private static final int CELLS_NAMED = 5;
  private static final int MOST_DISTINCT = 1000;

  private final String name;
  private final Cells cells;
  private final String file;
  private final long[] lines;
  private final DecimalMark marks = new DecimalMark();
  private final BitSet bad = new BitSet();
  private final boolean numeric;

  /** {@code lines} gives each row's line in the file. */
  ColumnParser(String name, Cells cells, Content kind, String file, long[] lines) {
    this.name = name;
    this.cells = cells;
    this.file = file;
    this.lines = lines;
    numeric = kind != Content.TEXT && (survey() || kind == Content.NUMBERS);
  }

  DecimalMark marks() {
    return numeric ? marks : new DecimalMark();
  }

  /** Notes the bad cells and the decimal marks, and says whether the column is meant as numbers. */
  private boolean survey() {
    int numbers = 0;
    int words = 0;
    boolean codes = false;
    Set<String> distinctNumbers = new HashSet<>();
    Set<String> distinctWords = new HashSet<>();
    for (int row = 0; row < cells.size(); row++) {
      String cell = cells.get(row);
      if (NumberText.isMissing(cell)) {
        continue;
      }
      NumberText number = distinctWords.contains(cell) ? null : NumberText.of(cell);
      boolean isNumber = number != null && number.isNumber();
      if (isNumber) {
        marks.add(number, row);
        codes |= isCode(cell);
      } else {
        bad.set(row);
      }
      boolean measured = isNumber || (number != null && MEASUREMENT.matcher(cell).matches());
      numbers += measured ? 1 : 0;
      words += measured ? 0 : 1;
      Set<String> distinct = measured ? distinctNumbers : distinctWords;
      if (distinct.size() < MOST_DISTINCT) {
        distinct.add(cell);
      }
    }
    boolean wholeNumbers = marks.point < 0 && marks.comma < 0 && marks.ambiguous < 0;
    return !(codes && wholeNumbers)
        && ((numbers >= words && (numbers > 0 || !hasWord()))
            || distinctNumbers.size() > Math.max(distinctWords.size(), CELLS_NAMED));
  }

  /** A column of "none" alone is a category, not a column of missing numbers. */
  private boolean hasWord() {
    return IntStream.range(0, cells.size()).anyMatch(row -> !isMissingText(row));
  }

  /** Such as the plot 007, or an identifier too long for a double. */
  private static boolean isCode(String cell) {
    return ((cell.length() > 1 && cell.charAt(0) == '0') || cell.length() > MOST_DIGITS)
        && cell.chars().allMatch(Character::isDigit);
  }

  /** {@code others} are asked in turn about a decimal mark that the column itself leaves open. */
  FileColumn parse(List<DecimalMark> others, char separator) {
    if (!numeric) {
      return text(null);
    }
    if (!bad.isEmpty()) {
      return text(
          "In %s, the column %s must hold numbers, but has %s%s. Correct or empty %s. If the column holds codes, start each with a letter."
              .formatted(
                  file,
                  name,
                  bad.stream()
                      .limit(CELLS_NAMED)
                      .mapToObj(this::cell)
                      .collect(Collectors.joining(", ")),
                  bad.cardinality() > CELLS_NAMED
                      ? " and " + (bad.cardinality() - CELLS_NAMED) + " more"
                      : "",
                  bad.cardinality() > 1 ? "those cells" : "that cell"));
    }
    if (marks.point >= 0 && marks.comma >= 0) {
      return text(
          "In %s, the column %s mixes decimal points (%s) with decimal commas (%s). Save it with one of them."
              .formatted(file, name, cell(marks.point), cell(marks.comma)));
    }
    DecimalMark witness =
        Stream.concat(Stream.of(marks), others.stream())
            .filter(DecimalMark::settled)
            .findFirst()
            .orElse(null);
    if (witness != null || marks.ambiguous < 0) {
      return numbers(witness != null && witness.comma >= 0);
    }
    // Left to itself, a point is a decimal mark, and so is a comma between semicolons.
    boolean comma = cells.get(marks.ambiguous).contains(",");
    if ((comma && separator != ';') || (separator != ',' && marks.suggestsThousands())) {
      return text(
          "In %s, the mark in %s of the column %s could stand for decimals or thousands. Save the numbers with decimal points and no thousands separators."
              .formatted(file, cell(marks.ambiguous), name));
    }
    return numbers(comma);
  }

  private String cell(int row) {
    return "\"" + Wording.clipped(cells.get(row)) + "\" on line " + lines[row];
  }

  private FileColumn numbers(boolean decimalComma) {
    double[] values = new double[cells.size()];
    for (int row = 0; row < values.length; row++) {
      String cell = cells.get(row);
      values[row] =
          NumberText.isMissing(cell) ? Double.NaN : NumberText.of(cell).value(decimalComma);
    }
    return new FileColumn(name, values, null, List.of(), null);
  }

  /** R quotes the text "NA", and not the mark. */
  private boolean isMissingText(int row) {
    String cell = cells.get(row);
    return cell.isEmpty()
        || (MISSING_TEXT.contains(cell) && !(cell.equals("NA") && cells.wasQuoted(row)));
  }

  private FileColumn text(String problem) {
    Map<String, Integer> seen = new HashMap<>();
    int[] codes = new int[cells.size()];
    for (int row = 0; row < codes.length; row++) {
      // An accent may be stored with its letter or after it.
      String cell = Normalizer.normalize(cells.get(row), Normalizer.Form.NFC);
      codes[row] = isMissingText(row) ? -1 : seen.computeIfAbsent(cell, key -> seen.size());
    }
    List<String> levels = sorted(seen.keySet());
    int[] rank = new int[levels.size()];
    for (int k = 0; k < rank.length; k++) {
      rank[seen.get(levels.get(k))] = k;
    }
    Arrays.setAll(codes, row -> codes[row] < 0 ? -1 : rank[codes[row]]);
    return new FileColumn(name, null, codes, levels, problem);
  }

  /** By value if all are numbers, so that plot 2 comes before plot 10. */
  private static List<String> sorted(Set<String> levels) {
    Comparator<String> order = Comparator.naturalOrder();
    if (levels.stream().allMatch(level -> NumberText.of(level).withPoint())) {
      order =
          Comparator.<String>comparingDouble(level -> NumberText.of(level).value(false))
              .thenComparing(order);
    }
    return levels.stream().sorted(order).toList();
  }
}
