package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.support.Workers;

/** Reads a table from a file, for every language. */
public final class TableReader {
  /**
   * The columns to convert besides the coordinates. Names that the table lacks are passed over.
   *
   * @param names null for all
   * @param asText those that are labels, even if they look like numbers
   */
  public record Wanted(List<String> names, List<String> asText) {
    public static final Wanted ALL = new Wanted(null, List.of());

    IntStream columns(List<String> header) {
      if (names == null) {
        return IntStream.range(0, header.size()).filter(j -> !header.get(j).isEmpty());
      }
      ColumnRoles roles = ColumnRoles.of(header);
      IntStream named =
          Stream.concat(names.stream(), asText.stream())
              .mapToInt(name -> ColumnRoles.find(header, name));
      return IntStream.concat(IntStream.of(roles.x(), roles.y()), named).filter(j -> j >= 0);
    }

    IntStream text(List<String> header) {
      return asText.stream().mapToInt(name -> ColumnRoles.find(header, name)).filter(j -> j >= 0);
    }
  }

  private TableReader() {}

  /** {@code given} is the file as the user wrote it. Messages show its last part. */
  public static FileTable read(Path path, String given, Wanted wanted, Workers workers) {
    FileKind kind = FileKind.of(path, given);
    String name = given.substring(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1);
    Function<Header, TableBuilder> builders =
        header -> new TableBuilder(header, name, wanted, workers);
    try {
      return switch (kind) {
        case TEXT -> DelimitedText.read(path, name, builders);
        case WORKBOOK -> Workbook.read(path, name, builders);
        default ->
            throw input(
                "%s is neither delimited text nor an Excel workbook. Save the table as CSV.", name);
      };
    } catch (IOException e) {
      throw TextFile.unreadable(name, e);
    }
  }
}
