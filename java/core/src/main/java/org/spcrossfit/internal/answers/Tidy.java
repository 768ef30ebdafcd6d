package org.spcrossfit.internal.answers;

import java.util.ArrayList;
import java.util.List;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Wording;

/** A table that is built row by row. Each cell is a number or text. */
public final class Tidy {
  private final List<String> names;
  private final List<List<Object>> rows = new ArrayList<>();

  Tidy(List<String> names) {
    this.names = List.copyOf(names);
  }

  Tidy(String... names) {
    this(List.of(names));
  }

  /** Adds a row, from some cells that say what it is about and then the rest. */
  void add(List<?> keys, Object... cells) {
    List<Object> row = new ArrayList<>(keys);
    row.addAll(List.of(cells));
    rows.add(row);
  }

  public List<String> names() {
    return names;
  }

  public int rows() {
    return rows.size();
  }

  public boolean isText(int column) {
    return rows.stream().anyMatch(row -> row.get(column) instanceof String);
  }

  public double[] numbers(int column) {
    return rows.stream().mapToDouble(row -> ((Number) row.get(column)).doubleValue()).toArray();
  }

  /** A number is rounded, for reading. */
  public List<String> text(int column) {
    return rows.stream().map(row -> shown(row.get(column))).toList();
  }

  static String shown(Object cell) {
    return cell instanceof Number number ? Wording.number(number.doubleValue(), 4) : (String) cell;
  }

  Bundle toBundle() {
    Bundle table = new Bundle().putStrings("names", names);
    for (int column = 0; column < names.size(); column++) {
      if (isText(column)) {
        table.putStrings(String.valueOf(column), text(column));
      } else {
        table.put(String.valueOf(column), numbers(column));
      }
    }
    return table;
  }
}
