package org.spcrossfit.internal.table;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.spcrossfit.internal.support.Bundle;

/**
 * A table as read from a file.
 *
 * @param columns one for each name; null where it was not wanted
 */
public record FileTable(
    String file, List<String> names, List<FileColumn> columns, List<String> warnings) {
  FileTable withWarning(String warning) {
    return new FileTable(
        file, names, columns, Stream.concat(warnings.stream(), Stream.of(warning)).toList());
  }

  /** The guess matters only if text outside ASCII is in use. */
  FileTable withGuessedEncoding() {
    boolean shows =
        columns.stream()
            .filter(Objects::nonNull)
            .flatMap(column -> Stream.concat(Stream.of(column.name()), column.levels().stream()))
            .anyMatch(text -> text.chars().anyMatch(c -> c > 127));
    return shows
        ? withWarning(
            file
                + " is not in UTF-8, so its text was read as Windows-1252. If that looks wrong, save it as UTF-8.")
        : this;
  }

  public Bundle toBundle() {
    Bundle reply = new Bundle().putStrings("names", names).putStrings("warnings", warnings);
    for (int j = 0; j < columns.size(); j++) {
      if (columns.get(j) != null) {
        reply.putAll("columns/" + j, columns.get(j).toBundle());
      }
    }
    return reply;
  }
}
