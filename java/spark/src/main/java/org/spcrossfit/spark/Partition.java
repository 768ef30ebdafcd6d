package org.spcrossfit.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.sql.Row;
import org.spcrossfit.Events;
import org.spcrossfit.Groups;
import org.spcrossfit.Model;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.pipeline.GroupTable;

/** An executor's work: whole groups, fitted in batches that share one clipping of the region. */
final class Partition {
  /** A batch ends with the first group that takes it past this many events. */
  private static final int BATCH_EVENTS = 1_000_000;

  private static final int FIRST_MARK = 5;

  private final DoubleStream.Builder x = DoubleStream.builder();
  private final DoubleStream.Builder y = DoubleStream.builder();
  private final DoubleStream.Builder t = DoubleStream.builder();
  private final List<String> groups = new ArrayList<>();

  private final List<Row> marked = new ArrayList<>();
  private final List<String> marks;

  private Partition(List<String> marks) {
    this.marks = marks;
  }

  /**
   * {@code rows} hold group, x, y, t, order and then the {@code marks}, and are sorted by group.
   */
  static List<Outcome> fit(Iterator<Row> rows, Model model, boolean timed, List<String> marks) {
    List<Outcome> outcomes = new ArrayList<>();
    Partition batch = new Partition(marks);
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
        // Groups that read columns go one at a time, or each would take on the levels of its
        // neighbours.
        if (batch.groups.size() >= (marks.isEmpty() ? BATCH_EVENTS : 1)) {
          batch.fitInto(outcomes, model, timed);
          batch = new Partition(marks);
        }
      }
      batch.groups.add(current);
      batch.x.add(row.getDouble(1));
      batch.y.add(row.getDouble(2));
      batch.t.add(row.getDouble(3));
      if (!marks.isEmpty()) {
        batch.marked.add(row);
      }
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
    for (int k = 0; k < marks.size(); k++) {
      int column = FIRST_MARK + k;
      events =
          marked.get(0).get(column) instanceof Double
              ? events.with(
                  marks.get(k), marked.stream().mapToDouble(row -> row.getDouble(column)).toArray())
              : events.with(
                  marks.get(k), marked.stream().map(row -> row.getString(column)).toList());
    }
    try {
      Groups fits = model.fitByGroup(events, groups);
      fits.table().forEach(row -> outcomes.add(Outcome.of(row, fits.warnings(row.group()))));
    } catch (SpcrossfitException e) {
      if (marks.isEmpty()) {
        throw e;
      }
      // The fault is in this group's own columns, as when it has no controls.
      outcomes.add(
          new Outcome(GroupTable.failed(groups.get(0), xs.length, e.getMessage()), List.of()));
    }
  }
}
