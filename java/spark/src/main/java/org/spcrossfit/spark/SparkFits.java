package org.spcrossfit.spark;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.spcrossfit.Covariate;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;

/** Fits one model to many groups of events on a Spark cluster. */
public final class SparkFits {
  /** Several tasks for each core even out groups of unequal size. */
  private static final int TASKS_PER_CORE = 4;

  private SparkFits() {}

  /**
   * Fits each group inside an executor, and returns the table of {@link org.spcrossfit.Groups} with
   * each group's warnings. The work is done before this returns.
   *
   * @param events with the columns {@code group}, {@code x} and {@code y}, and {@code t} if the
   *     model has a period, and any of {@link Model#columns()}. A DataFrame has no order but random
   *     folds follow one, so each group is sorted by the column {@code order}, if there is one, and
   *     then by x, y and t.
   * @param model is broadcast with its covariates, so any function in it must be serializable
   */
  public static Dataset<Row> byGroup(Dataset<Row> events, Model model) {
    boolean timed = has(events, "t");
    require(events, "group");
    List<Column> columns =
        new ArrayList<>(
            List.of(
                col("group").cast("string"),
                number(events, "x"),
                number(events, "y"),
                timed ? number(events, "t") : lit(0.0).as("t"),
                has(events, "order") ? col("order") : lit(0).as("order")));
    List<String> marks =
        model.columns().stream().filter(name -> has(events, name)).sorted().toList();
    for (String name : marks) {
      boolean numeric = events.schema().apply(name).dataType() instanceof NumericType;
      columns.add(
          (numeric ? number(events, name) : quoted(name).cast("string"))
              .as("mark" + columns.size()));
    }
    Dataset<Row> table = events.select(columns.toArray(Column[]::new));
    JavaSparkContext context =
        JavaSparkContext.fromSparkContext(events.sparkSession().sparkContext());
    int threads = context.getConf().getInt("spark.task.cpus", 1);
    Broadcast<Parcel<Model>> parcel =
        context.broadcast(new Parcel<>(model.options(model.options().threads(threads))));
    try {
      List<Parcel<List<Outcome>>> parts =
          table
              .repartition(TASKS_PER_CORE * context.defaultParallelism(), col("group"))
              .sortWithinPartitions("group", "order", "x", "y", "t")
              .javaRDD()
              .mapPartitions(
                  rows ->
                      List.of(
                              new Parcel<>(
                                  Partition.fit(rows, parcel.value().open(), timed, marks)))
                          .iterator())
              .collect();
      List<Outcome> outcomes = parts.stream().flatMap(part -> part.open().stream()).toList();
      return events.sparkSession().createDataFrame(Outcome.table(outcomes), Outcome.SCHEMA);
    } finally {
      parcel.destroy();
    }
  }

  /**
   * A raster covariate, collected on the driver from a table with a row for each pixel.
   *
   * @param pixels with the centres in the columns {@code x} and {@code y}
   * @param column the values: numbers, or text for a factor with its levels sorted
   */
  public static Covariate covariate(Dataset<Row> pixels, String column) {
    require(pixels, column);
    boolean factor = pixels.schema().apply(column).dataType() instanceof StringType;
    List<Row> rows =
        pixels
            .select(
                number(pixels, "x"),
                number(pixels, "y"),
                factor ? quoted(column) : number(pixels, column))
            .collectAsList();
    if (!factor) {
      return Covariate.raster(
          column, Raster.fromCentres(doubles(rows, 0), doubles(rows, 1), doubles(rows, 2)));
    }
    List<String> levels =
        rows.stream()
            .map(row -> row.getString(2))
            .filter(Objects::nonNull)
            .distinct()
            .sorted()
            .toList();
    double[] codes =
        rows.stream()
            .mapToDouble(
                row ->
                    row.isNullAt(2)
                        ? Double.NaN
                        : Collections.binarySearch(levels, row.getString(2)))
            .toArray();
    return Covariate.raster(column, Raster.fromCentres(doubles(rows, 0), doubles(rows, 1), codes))
        .asFactor(levels);
  }

  private static double[] doubles(List<Row> rows, int column) {
    return rows.stream().mapToDouble(row -> row.getDouble(column)).toArray();
  }

  /** A numeric column as doubles, with NaN for null. */
  private static Column number(Dataset<Row> table, String name) {
    require(table, name);
    if (!(table.schema().apply(name).dataType() instanceof NumericType)) {
      throw input(
          "The column %s is of type %s. Cast it to a number first.",
          name, table.schema().apply(name).dataType().simpleString());
    }
    return coalesce(quoted(name).cast("double"), lit(Double.NaN)).as(name);
  }

  private static Column quoted(String name) {
    return col("`" + name.replace("`", "``") + "`");
  }

  private static boolean has(Dataset<Row> table, String name) {
    return List.of(table.columns()).contains(name);
  }

  private static void require(Dataset<Row> table, String name) {
    if (!has(table, name)) {
      throw input(
          "There is no column %s. The table has: %s.", name, String.join(", ", table.columns()));
    }
  }
}
