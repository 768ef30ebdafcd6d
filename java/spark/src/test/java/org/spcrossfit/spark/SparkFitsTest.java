package org.spcrossfit.spark;

import static org.apache.spark.sql.functions.col;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Events;
import org.spcrossfit.Groups;
import org.spcrossfit.Model;
import org.spcrossfit.RandomField;
import org.spcrossfit.Region;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;

class SparkFitsTest {
  private static final Region PLOT =
      Region.polygon(new double[] {0, 1, 1, 0}, new double[] {0, 0, 1, 0.9});
  private static final RandomField FIELDS = RandomField.exponential(PLOT, 30, 30, 1, 0.1);
  private static final Covariate ELEV = Covariate.raster("elev", FIELDS.draw(1, 0));
  private static final Model BASE =
      Model.in(PLOT)
          .smooth(Covariate.raster("grad", FIELDS.draw(1, 1)))
          .options(Options.defaults().seed(1));
  private static final List<Row> TREES = trees();

  private static volatile boolean trapTried;
  private SparkSession spark;

  /** Eight species, of which the first has a tree without a place, and a ninth with only that. */
  private static List<Row> trees() {
    Simulation forest = Simulation.of(PLOT, 300).clusters(Clusters.thomas(50, 0.03));
    List<Row> rows = new ArrayList<>();
    for (int species = 0; species < 8; species++) {
      Events events = forest.draw(1, species);
      double[] x = events.x();
      double[] y = events.y();
      for (int i = 0; i < x.length; i++) {
        rows.add(RowFactory.create("espèce " + species, x[i], y[i], rows.size()));
      }
    }
    rows.add(RowFactory.create("espèce 0", null, 0.5, rows.size()));
    rows.add(RowFactory.create("lost", null, 0.5, rows.size()));
    return rows;
  }

  private static SparkSession.Builder session(String master) {
    return SparkSession.builder()
        .master(master)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", false);
  }

  private Dataset<Row> frame(List<Row> rows) {
    return spark.createDataFrame(
        rows, StructType.fromDDL("`group` string, x double, y double, `order` int"));
  }

  private static void assertSameAsOneMachine(Model model, List<Row> actual) {
    Events events =
        Events.of(
            TREES.stream()
                .mapToDouble(row -> row.isNullAt(1) ? Double.NaN : row.getDouble(1))
                .toArray(),
            TREES.stream().mapToDouble(row -> row.getDouble(2)).toArray());
    List<Groups.Row> expected =
        model.fitByGroup(events, TREES.stream().map(row -> row.getString(0)).toList()).table();
    assertEquals(9, actual.size());
    for (int i = 0; i < 8; i++) {
      Groups.Row row = expected.get(i);
      assertEquals(
          List.of(
              row.group(),
              row.term(),
              row.events(),
              row.estimate(),
              row.se(),
              row.df(),
              row.lower(),
              row.upper(),
              row.p(),
              row.pHolm(),
              row.pFdr(),
              row.clusters()),
          IntStream.range(0, 12).mapToObj(actual.get(i)::get).toList());
    }
    assertTrue(actual.get(0).getList(13).toString().contains("1 event with a missing coordinate"));
    assertEquals(
        expected.get(8).error().replace(" (position 2384, counting from 1)", ""),
        actual.get(8).getAs("error"));
    assertNull(actual.get(8).getAs("estimate"));
  }

  private static void assertRefused(String words, Executable work) {
    String message = assertThrows(SpcrossfitException.class, work).getMessage();
    assertTrue(message.contains(words), message);
  }

  @AfterEach
  void stop() {
    spark.stop();
  }

  @Test
  void localSparkGivesTheSingleMachineTable() {
    spark = session("local[2]").getOrCreate();
    Model model = BASE.target(ELEV);
    Dataset<Row> trees = frame(TREES);
    assertSameAsOneMachine(model, SparkFits.byGroup(trees.repartition(5), model).collectAsList());

    Dataset<Row> unordered = trees.drop("order").where(col("group").equalTo("espèce 1"));
    assertEquals(
        SparkFits.byGroup(unordered, model).first(),
        SparkFits.byGroup(unordered.sort(col("y").desc()).repartition(3), model).first());

    Row nameless =
        SparkFits.byGroup(frame(List.of(RowFactory.create(null, 0.5, 0.5, 0))), model).first();
    assertTrue(nameless.<String>getAs("error").contains("no group"));
    assertRefused("no column y", () -> SparkFits.byGroup(trees.drop("y"), model));
    assertRefused(
        "x is of type string", () -> SparkFits.byGroup(trees.withColumn("x", col("group")), model));
    assertRefused(
        "not serializable",
        () -> SparkFits.byGroup(trees, model.options(Options.defaults().pcf((r, lag) -> 1))));
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES)
  void losingAnExecutorInTheMiddleOfAFitChangesNothing(@TempDir Path folder) throws Exception {
    // The launcher insists on a jars folder; the executors get the test's class path instead.
    Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
    spark =
        session("local-cluster[2,1,1024]")
            .config("spark.executor.extraClassPath", System.getProperty("java.class.path"))
            .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1")
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .getOrCreate();
    String trap = folder.resolve("pid").toString();
    Model model = BASE.target(ELEV.map("elev", value -> stallOnce(trap, value)));
    CompletableFuture<List<Row>> job =
        CompletableFuture.supplyAsync(() -> SparkFits.byGroup(frame(TREES), model).collectAsList());
    while (!job.isDone()
        && !(Files.exists(Path.of(trap)) && Files.readString(Path.of(trap)).endsWith("\n"))) {
      Thread.sleep(100);
    }
    assertNull(job.getNow(null), "The job ended before any executor stalled.");
    long pid = Long.parseLong(Files.readString(Path.of(trap)).strip());
    ProcessHandle executor =
        ProcessHandle.current()
            .descendants()
            .filter(child -> child.pid() == pid)
            .findAny()
            .orElseThrow();
    assertTrue(executor.destroyForcibly());
    assertSameAsOneMachine(model, job.get());
  }

  /** The first process to get here leaves its pid in a file and waits to be killed. */
  private static double stallOnce(String file, double value) {
    if (!trapTried) {
      trapTried = true;
      try {
        Files.writeString(Files.createFile(Path.of(file)), ProcessHandle.current().pid() + "\n");
        TimeUnit.MINUTES.sleep(10);
      } catch (FileAlreadyExistsException anotherWasFirst) {
        return value;
      } catch (IOException | InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }
    return value;
  }
}
