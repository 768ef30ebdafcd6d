package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spcrossfit.internal.answers.Report;
import org.spcrossfit.internal.answers.Tidy;
import org.spcrossfit.internal.support.Wording;

/**
 * A table that answers a question about a fit. Its columns have the same names as in R and Python.
 */
public final class Answer {
  private final Report report;
  private final Tidy table;

  Answer(Report report, String name) {
    this.report = report;
    table = report.tables().get(name);
  }

  /** The columns' names. */
  public List<String> columns() {
    return table.names();
  }

  /** A column of numbers. */
  public double[] numbers(String column) {
    if (table.isText(position(column))) {
      throw input("The column %s holds text. Read it with labels().", column);
    }
    return table.numbers(position(column));
  }

  /** A column as text. */
  public List<String> labels(String column) {
    return table.text(position(column));
  }

  /** A scenario's maps of the change, by title; otherwise empty. */
  public Map<String, Raster> maps() {
    Map<String, Raster> maps = new LinkedHashMap<>();
    report.maps().forEach((title, map) -> maps.put(title, new Raster(map.grid(), map.values())));
    return Collections.unmodifiableMap(maps);
  }

  /** What it shows, in plain words. */
  public List<String> notes() {
    return List.copyOf(report.remarks().notes());
  }

  /** What is suspect. Nothing is printed or logged, so read these. */
  public List<String> warnings() {
    return report.remarks().warnings().stream().distinct().toList();
  }

  /** The table, with its numbers rounded. */
  @Override
  public String toString() {
    List<StringBuilder> lines =
        Stream.generate(StringBuilder::new).limit(table.rows() + 1L).toList();
    for (String column : columns()) {
      List<String> cells = Stream.concat(Stream.of(column), labels(column).stream()).toList();
      int width = cells.stream().mapToInt(String::length).max().orElse(0) + 1;
      for (int row = 0; row < cells.size(); row++) {
        lines.get(row).append(" ".repeat(width - cells.get(row).length())).append(cells.get(row));
      }
    }
    return String.join("\n", lines);
  }

  private int position(String column) {
    int position = columns().indexOf(column);
    if (position < 0) {
      throw input("There is no column %s. The table has: %s.", column, Wording.list(columns()));
    }
    return position;
  }
}
