package org.spcrossfit.studies;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Plain CSV files with a header, in which lines that start with # are comments. */
final class Csv {
  private Csv() {}

  /** One line, by column name. */
  record Row(Map<String, String> cells) {
    String text(String column) {
      if (!cells.containsKey(column)) {
        throw new IllegalArgumentException("The file has no column " + column + ".");
      }
      return cells.get(column);
    }

    double number(String column) {
      return Double.parseDouble(text(column));
    }
  }

  /** A published table that is stored with the studies. */
  static List<Row> published(String name) {
    try (InputStream stream = Csv.class.getResourceAsStream(name + ".csv")) {
      return parse(new String(stream.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<Row> read(Path file) {
    try {
      return parse(Files.readString(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The names of the tables in a directory, in order. */
  static List<String> names(Path directory) {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString().replace(".csv", "")).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static double[] column(List<Row> rows, String name) {
    return rows.stream().mapToDouble(row -> row.number(name)).toArray();
  }

  private static List<Row> parse(String text) {
    List<String[]> lines =
        text.lines()
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .map(line -> line.replace("\"", "").split(",", -1))
            .toList();
    return lines.stream().skip(1).map(line -> row(lines.get(0), line)).toList();
  }

  private static Row row(String[] header, String[] line) {
    Map<String, String> cells = new HashMap<>();
    for (int column = 0; column < line.length; column++) {
      cells.put(header[column], line[column]);
    }
    return new Row(cells);
  }
}
