package org.spcrossfit.spark;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.spcrossfit.Groups;
import org.spcrossfit.internal.pipeline.GroupTable;

/** A row of the result on its way to the driver, where the p-values of all groups first meet. */
record Outcome(GroupTable.Entry row, List<String> warnings) implements Serializable {
  static final StructType SCHEMA =
      StructType.fromDDL(
          "`group` string, term string, events int, estimate double, se double, df double,"
              + " lower double, upper double, p double, p_holm double, p_fdr double,"
              + " clusters string, error string, warnings array<string>");

  static Outcome of(Groups.Row r, List<String> warnings) {
    return new Outcome(
        new GroupTable.Entry(
            r.group(),
            r.term(),
            r.events(),
            r.estimate(),
            r.se(),
            r.df(),
            r.lower(),
            r.upper(),
            r.p(),
            Double.NaN,
            Double.NaN,
            r.clusters(),
            withoutPositions(r.error())),
        warnings.stream().map(Outcome::withoutPositions).toList());
  }

  /** A DataFrame's rows have none, and those within an executor's batch would mislead. */
  private static String withoutPositions(String message) {
    return message.replaceAll(" \\(positions? [^)]*counting from 1\\)", "");
  }

  static Outcome unlabelled(int events) {
    String error = "These events have no group, so they were not fitted. Label or remove them.";
    return new Outcome(GroupTable.failed(null, events, error), List.of());
  }

  /** Sorted by group, with the p-values adjusted across all groups. */
  static List<Row> table(List<Outcome> outcomes) {
    Comparator<String> nullLast = Comparator.nullsLast(Comparator.naturalOrder());
    List<Outcome> sorted =
        outcomes.stream().sorted(Comparator.comparing(o -> o.row.group(), nullLast)).toList();
    List<GroupTable.Entry> rows = GroupTable.adjusted(sorted.stream().map(o -> o.row).toList());
    return IntStream.range(0, rows.size())
        .mapToObj(i -> sql(rows.get(i), sorted.get(i).warnings.toArray(String[]::new)))
        .toList();
  }

  private static Row sql(GroupTable.Entry r, String[] warnings) {
    return RowFactory.create(
        r.group(),
        orNull(r.term()),
        r.events(),
        orNull(r.estimate()),
        orNull(r.se()),
        orNull(r.df()),
        orNull(r.lower()),
        orNull(r.upper()),
        orNull(r.p()),
        orNull(r.pHolm()),
        orNull(r.pFdr()),
        orNull(r.clusters()),
        orNull(r.error()),
        warnings);
  }

  /**
   * Spark sorts NaN above every number, so a failed group would pass a filter like estimate > 0.
   */
  private static Double orNull(double value) {
    return Double.isNaN(value) ? null : value;
  }

  private static String orNull(String text) {
    return text.isEmpty() ? null : text;
  }
}
