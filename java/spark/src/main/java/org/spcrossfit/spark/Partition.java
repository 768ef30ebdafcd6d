package org.spcrossfit.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.sql.Row;
import org.spcrossfit.Events;
import org.spcrossfit.Groups;
import org.spcrossfit.Model;

/** An executor's work: whole groups, fitted in batches that share one clipping of the region. */
final class Partition {
  /** A batch ends with the first group that takes it past this many events. */
  private static final int BATCH_EVENTS = 1_000_000;

  private final DoubleStream.Builder x = DoubleStream.builder();
  private final DoubleStream.Builder y = DoubleStream.builder();
  private final DoubleStream.Builder t = DoubleStream.builder();
  private final List<String> groups = new ArrayList<>();

  private Partition() {}

  /** {@code rows} hold group, x, y and t, and are sorted by group. */
  static List<Outcome> fit(Iterator<Row> rows, Model model, boolean timed) {
    List<Outcome> outcomes = new ArrayList<>();
    Partition batch = new Partition();
    String current = null;
    int unlabelled = 0;
    while (rows.hasNext()) {
      Row row = rows.next();
      if (row.isNullAt(0)) {
        unlabelled++;
        continue;
      }
      if (!row.getString(0).equals(current)) {
        current = row.getString(0);
        if (batch.groups.size() >= BATCH_EVENTS) {
          batch.fitInto(outcomes, model, timed);
          batch = new Partition();
        }
      }
      batch.groups.add(current);
      batch.x.add(row.getDouble(1));
      batch.y.add(row.getDouble(2));
      batch.t.add(row.getDouble(3));
    }
    if (!batch.groups.isEmpty()) {
      batch.fitInto(outcomes, model, timed);
    }
    if (unlabelled > 0) {
      outcomes.add(Outcome.unlabelled(unlabelled));
    }
    return outcomes;
  }

  private void fitInto(List<Outcome> outcomes, Model model, boolean timed) {
    double[] xs = x.build().toArray();
    double[] ys = y.build().toArray();
    Events events = timed ? Events.of(xs, ys, t.build().toArray()) : Events.of(xs, ys);
    Groups fits = model.fitByGroup(events, groups);
    fits.table().forEach(row -> outcomes.add(Outcome.of(row, fits.warnings(row.group()))));
  }
}
