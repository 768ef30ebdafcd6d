package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.PixelCentres;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.support.Workers;
import org.spcrossfit.internal.table.ColumnRoles;
import org.spcrossfit.internal.table.FileColumn;
import org.spcrossfit.internal.table.FileTable;
import org.spcrossfit.internal.table.TableReader;

/**
 * A table from a file, read by the same rules as in R and Python: delimited text in any common
 * dialect, also packed with gzip, or an Excel workbook. docs/data.md gives the rules.
 */
public final class Table {
  private final Path path;
  private final FileTable table;

  private Table(Path path, FileTable table) {
    this.path = path;
    this.table = table;
  }

  /** Reads a table whose header names the columns x and y, or a time. */
  public static Table read(Path path) {
    return new Table(path, read(path, TableReader.Wanted.ALL));
  }

  /** The columns' names. */
  public List<String> names() {
    return List.copyOf(table.names());
  }

  /** What is suspect about the file, such as an encoding that had to be guessed. */
  public List<String> warnings() {
    return table.warnings();
  }

  /** A column of numbers, with NaN where one is missing. */
  public double[] numbers(String name) {
    FileColumn column = column(name, "name").requireUsable();
    if (column.numbers() == null) {
      throw input(
          "The column %s holds text, such as \"%s\", not numbers.", name, column.levels().get(0));
    }
    return column.numbers().clone();
  }

  /**
   * A column as it is written, such as the groups for {@link Model#fitByGroup}, with null where a
   * cell is missing. A column that looks like numbers is read from the file again.
   */
  public List<String> labels(String name) {
    int position = ColumnRoles.require(table.names(), name, "by");
    FileColumn known = table.columns().get(position);
    FileColumn column =
        known.codes() != null
            ? known
            : read(path, new TableReader.Wanted(List.of(), List.of(name))).columns().get(position);
    if (column.codes() == null) {
      throw input("The column %s holds coordinates, not labels.", name);
    }
    return Arrays.stream(column.codes())
        .mapToObj(code -> code < 0 ? null : column.levels().get(code))
        .toList();
  }

  /** An event for each row. */
  public Events events() {
    ColumnRoles roles = ColumnRoles.ofPlaces(table.names(), "the points");
    return new Events(Points.of(numbers(roles.x()), numbers(roles.y())))
        .in(roles.degrees() ? Crs.SOME_DEGREES : null);
  }

  /** An event for each row, at the time in a column of numbers, dates or date-times. */
  public Events events(String time) {
    return Events.timed(events().points, column(time, "time").times("the events", false))
        .in(events().system);
  }

  /**
   * The covariate in the column of this name, or in the only column of values. It is a raster if x
   * and y lie on a lattice, is known at sample points if they do not, and varies in time if the
   * table has times in their place. Text makes a factor.
   */
  public Covariate covariate(String name) {
    String what = "the covariate " + name;
    ColumnRoles roles = ColumnRoles.ofCovariates(table.names(), what);
    List<FileColumn> others =
        IntStream.range(0, table.names().size())
            .filter(
                j ->
                    j != roles.x()
                        && j != roles.y()
                        && (j != roles.time() || table.names().get(j).equals(name)))
            .mapToObj(table.columns()::get)
            .filter(Objects::nonNull)
            .toList();
    FileColumn column =
        others
            .get(ColumnRoles.valuesOf(others.stream().map(FileColumn::name).toList(), name))
            .requireUsable();
    double[] values =
        column.numbers() != null
            ? column.numbers()
            : Arrays.stream(column.codes())
                .mapToDouble(code -> code < 0 ? Double.NaN : code)
                .toArray();
    Covariate covariate =
        roles.hasPlaces()
            ? located(name, roles, values).in(roles.degrees() ? Crs.SOME_DEGREES : null)
            : Covariate.steps(name, table.columns().get(roles.time()).times(what, true), values);
    return column.numbers() != null ? covariate : covariate.asFactor(column.levels());
  }

  private Covariate located(String name, ColumnRoles roles, double[] values) {
    double[] x = numbers(roles.x());
    double[] y = numbers(roles.y());
    String what = "the covariate " + name;
    PixelCentres centres = PixelCentres.find(x, y, what, roles.time() >= 0);
    return centres == null
        ? Covariate.samples(name, x, y, values)
        : Covariate.raster(name, new Raster(centres.grid(), centres.arrange(values)));
  }

  private double[] numbers(int position) {
    return table.columns().get(position).numbers();
  }

  private FileColumn column(String name, String argument) {
    return table.columns().get(ColumnRoles.require(table.names(), name, argument));
  }

  private static FileTable read(Path path, TableReader.Wanted wanted) {
    return TableReader.read(path, path.toString(), wanted, new Workers(1));
  }
}
