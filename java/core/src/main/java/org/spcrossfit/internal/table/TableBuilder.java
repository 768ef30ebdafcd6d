package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.NumberText;
import org.spcrossfit.internal.support.Workers;

/** Lines up the rows under a header, and keeps the cells of the columns that are wanted. */
final class TableBuilder {
  /** The first rows show whether there are row names, and which decimal mark the file uses. */
  private static final int SAMPLED = 200;

  private final Header header;
  private final String file;
  private final TableReader.Wanted wanted;
  private final Workers workers;
  private final int width;

  /** Null for a column that is not kept. */
  private final Cells[] columns;

  private final List<Line> sample = new ArrayList<>();
  private long[] lines = new long[SAMPLED];
  private int rows;

  /** 1 if each row starts with a name that has no heading; -1 until that is known. */
  private int shift = -1;

  TableBuilder(Header header, String file, TableReader.Wanted wanted, Workers workers) {
    this.header = header;
    this.file = file;
    this.wanted = wanted;
    this.workers = workers;
    width = header.names().size();
    columns = new Cells[width];
    wanted.columns(header.names()).forEach(j -> columns[j] = new Cells());
  }

  void add(Line line) {
    workers.checkpoint();
    int filled = line.filled();
    boolean comment = filled > 0 && !line.quoted().get(0) && isComment(line);
    if (filled == 0
        || comment
        || (filled == width && line.cells().subList(0, width).equals(header.names()))) {
      return;
    }
    if (shift >= 0) {
      keep(line);
    } else {
      sample.add(line);
      if (sample.size() == SAMPLED) {
        keepSample();
      }
    }
  }

  FileTable build() {
    if (shift < 0) {
      keepSample();
    }
    ColumnRoles roles = ColumnRoles.of(header.names());
    BitSet asText = new BitSet();
    wanted.text(header.names()).forEach(asText::set);
    List<ColumnParser> parsers = new ArrayList<>();
    DecimalMark kept = new DecimalMark();
    for (int j = 0; j < width; j++) {
      boolean coordinate = j == roles.x() || j == roles.y();
      ColumnParser.Content kind =
          coordinate
              ? ColumnParser.Content.NUMBERS
              : asText.get(j) ? ColumnParser.Content.TEXT : ColumnParser.Content.EITHER;
      parsers.add(
          columns[j] == null
              ? null
              : new ColumnParser(header.names().get(j), columns[j], kind, file, lines));
      if (columns[j] != null) {
        kept.addAll(parsers.get(j).marks());
      }
    }
    DecimalMark sampled = new DecimalMark();
    sample.forEach(line -> line.cells().forEach(cell -> sampled.add(NumberText.of(cell), 0)));
    List<FileColumn> parsed = new ArrayList<>();
    for (ColumnParser parser : parsers) {
      workers.checkpoint();
      parsed.add(parser == null ? null : parser.parse(List.of(kept, sampled), header.separator()));
    }
    if (roles.hasPlaces()) {
      parsed.get(roles.x()).requireUsable();
      parsed.get(roles.y()).requireUsable();
    }
    return new FileTable(file, header.names(), parsed, List.of());
  }

  /**
   * A label such as #12 may start a real row, so a comment must also have no coordinates or time.
   */
  private boolean isComment(Line line) {
    List<String> cells = line.cells();
    return cells.get(0).startsWith("#")
        && !NumberText.isMissing(cells.get(0))
        && (line.filled() == 1
            || (cells.get(0).matches("#+( .*)?")
                && header
                    .keys()
                    .noneMatch(j -> j < cells.size() && cells.get(j).matches("-?\\d.*"))));
  }

  private void keepSample() {
    shift = hasRowNames() ? 1 : 0;
    sample.forEach(this::keep);
  }

  /**
   * Between commas, a decimal comma also gives a row one cell too many, but its first cells do not
   * count upwards.
   */
  private boolean hasRowNames() {
    if (sample.stream().noneMatch(line -> line.filled() > width)
        || sample.stream().anyMatch(line -> line.cells().size() <= width)) {
      return false;
    }
    List<String> first = sample.stream().map(line -> line.cells().get(0)).toList();
    if (first.contains("") || Set.copyOf(first).size() < first.size()) {
      return false;
    }
    if (sample.stream().allMatch(line -> line.quoted().get(0))
        || first.stream().noneMatch(cell -> NumberText.of(cell).isNumber())) {
      return true;
    }
    return first.stream().allMatch(cell -> cell.matches("\\d{1,15}"))
        && (header.separator() != ','
            || (first.size() > 1
                && IntStream.range(1, first.size())
                    .allMatch(
                        i ->
                            Long.parseLong(first.get(i)) == Long.parseLong(first.get(i - 1)) + 1)));
  }

  private void keep(Line line) {
    int size = line.cells().size();
    if (line.filled() > width + shift) {
      throw input(
          "Line %d of %s has more cells than the header: %d fields, not %d. If the numbers have decimal commas, separate the"
              + " cells with semicolons. If the first is a row name, give its column a heading.",
          line.number(), file, line.filled() - shift, width);
    }
    // With spaces, or after row names, nothing shows which cell a short row lacks.
    if (size < width + shift && (header.separator() == ' ' || shift > 0)) {
      throw input(
          "Line %d of %s has fewer cells than the others. Write NA where a value is missing.",
          line.number(), file);
    }
    for (int j = 0; j < width; j++) {
      if (columns[j] != null) {
        columns[j].add(
            j + shift < size ? line.cells().get(j + shift) : "", line.quoted().get(j + shift));
      }
    }
    lines = rows < lines.length ? lines : Arrays.copyOf(lines, 2 * rows);
    lines[rows++] = line.number();
  }
}
