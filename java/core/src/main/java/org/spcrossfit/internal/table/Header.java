package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.NumberText;
import org.spcrossfit.internal.support.Wording;

/** The line that names a table's columns. Whatever is above it is a title. */
record Header(long line, char separator, List<String> names) {
  /** How far down a header is looked for. */
  static final int LINES_SEARCHED = 200;

  /**
   * The header among a file's first lines, or null. One that names coordinates is preferred to one
   * that names only a time. A title may hold the same words, so the last before the data is taken.
   *
   * @param readings for each line, its cells under each separator that is possible
   */
  static Header find(List<List<Header>> readings) {
    Header places = last(readings, ColumnRoles::namesPlaces);
    return places != null ? places : last(readings, ColumnRoles::namesTimes);
  }

  /** A line as it would read if it were the header. numpy writes its headers as comments. */
  static Header of(Line line, char separator) {
    List<String> names = new ArrayList<>(line.cells().subList(0, line.filled()));
    if (!names.isEmpty() && separator == ' ' && names.get(0).equals("#")) {
      names.remove(0);
    } else if (!names.isEmpty() && names.get(0).length() > 1 && !line.quoted().get(0)) {
      names.set(0, names.get(0).replaceFirst("^# *", ""));
    }
    return new Header(line.number(), separator, names);
  }

  static SpcrossfitException missing(String file, String firstLine) {
    return input(
        "Found no header row in %s. It needs one that names the columns x and y, or for a covariate in time, t, time or date. %s",
        file,
        firstLine.isEmpty()
            ? "It is empty."
            : "Its first line is: " + Wording.clipped(firstLine.replaceAll("\\p{Cc}", " ")));
  }

  private static Header last(List<List<Header>> readings, Predicate<List<String>> isHeader) {
    Header found = null;
    for (List<Header> line : readings) {
      if (found != null && line.stream().anyMatch(Header::holdsData)) {
        break;
      }
      found =
          line.stream().filter(reading -> isHeader.test(reading.names)).findFirst().orElse(found);
    }
    return found;
  }

  /** The columns that every row needs: its coordinates, or else its time. */
  IntStream keys() {
    ColumnRoles roles = ColumnRoles.of(names);
    return roles.hasPlaces()
        ? IntStream.of(roles.x(), roles.y())
        : IntStream.of(Math.max(0, roles.time()));
  }

  private boolean holdsData() {
    return names.stream()
        .anyMatch(
            cell ->
                NumberText.of(cell).isNumber()
                    || (!cell.isEmpty() && Character.isDigit(cell.charAt(0))));
  }
}
