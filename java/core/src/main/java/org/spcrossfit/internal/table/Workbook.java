package org.spcrossfit.internal.table;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Wording;

/** Turns the sheets of an .xlsx file into the same lines as a text file gives, with fastexcel. */
final class Workbook {
  /** Literal text and bracketed settings, whose letters say nothing about a format. */
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");

  private static final Pattern DATE_PART = Pattern.compile("[dDyY]");

  private Workbook() {}

  /** The first sheet that has a header. */
  static FileTable read(Path path, String name, Function<Header, TableBuilder> builders)
      throws IOException {
    try (ReadableWorkbook book =
        new ReadableWorkbook(path.toFile(), new ReadingOptions(true, true))) {
      Map<Sheet, Header> headed = new LinkedHashMap<>();
      for (Sheet sheet : book.getSheets().toList()) {
        Header header =
            Header.find(top(sheet).stream().map(line -> List.of(Header.of(line, ','))).toList());
        if (header != null) {
          headed.put(sheet, header);
        }
      }
      if (headed.isEmpty()) {
        throw Header.missing(
            name,
            top(book.getFirstSheet()).stream()
                .findFirst()
                .map(line -> String.join(", ", line.cells()))
                .orElse(""));
      }
      Sheet sheet = headed.keySet().iterator().next();
      Header header = headed.get(sheet);
      TableBuilder table = builders.apply(header);
      try (Stream<Row> rows = sheet.openStream()) {
        rows.filter(row -> row.getRowNum() > header.line())
            .map(row -> line(row, book.isDate1904()))
            .forEach(table::add);
      }
      return headed.size() == 1
          ? table.build()
          : table
              .build()
              .withWarning(
                  "%s has tables on the sheets %s, and only the first was read. Save another as a file of its own to use it."
                      .formatted(
                          name,
                          Wording.list(headed.keySet().stream().map(Sheet::getName).toList())));
    } catch (SpcrossfitException e) {
      throw e;
    } catch (RuntimeException e) {
      // The library has no one exception for a damaged file.
      throw TextFile.unreadable(name, e);
    }
  }

  private static List<Line> top(Sheet sheet) throws IOException {
    try (Stream<Row> rows = sheet.openStream()) {
      return rows.limit(Header.LINES_SEARCHED).map(row -> line(row, false)).toList();
    }
  }

  private static Line line(Row row, boolean from1904) {
    return new Line(
        row.getRowNum(),
        IntStream.range(0, row.getCellCount())
            .mapToObj(j -> text(row.getCell(j), from1904))
            .toList(),
        new BitSet());
  }

  private static String text(Cell cell, boolean from1904) {
    if (cell == null || cell.getValue() == null) {
      return cell == null ? "" : Objects.toString(cell.getRawValue(), "");
    }
    if (cell.getValue() instanceof BigDecimal number) {
      // A workbook keeps a date as a number of days, and only its format tells them apart.
      return isDate(cell)
          ? date(number.doubleValue(), from1904)
          : BigDecimal.valueOf(number.doubleValue()).stripTrailingZeros().toPlainString();
    }
    return Line.stripped(cell.getValue().toString());
  }

  private static boolean isDate(Cell cell) {
    int id = cell.getDataFormatId() == null ? 0 : cell.getDataFormatId();
    String format = Objects.toString(cell.getDataFormatString(), "");
    boolean builtIn = (id >= 14 && id <= 17) || id == 22;
    return builtIn
        || DATE_PART.matcher(LITERAL.matcher(format).replaceAll("").replace("Standard", "")).find();
  }

  private static String date(double days, boolean from1904) {
    LocalDate epoch = from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30);
    LocalDateTime time =
        epoch.atStartOfDay().plus(Math.round(days * 86_400_000), ChronoUnit.MILLIS);
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }
}
