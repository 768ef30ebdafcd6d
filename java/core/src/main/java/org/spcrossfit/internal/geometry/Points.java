package org.spcrossfit.internal.geometry;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.spcrossfit.internal.support.Wording;

/**
 * Events, pooled over replicated patterns. The arrays are shared and never changed.
 *
 * @param t null for a spatial pattern
 * @param replicate each event's pattern, or null when there is one
 * @param count how many events each stands for; null if one
 * @param row each event's row in its own table, from 0; null if they are all there, in order
 * @param type each event's type, with 0 for the controls and -1 if it is missing; null without
 *     controls
 * @param source each event's position in the columns of the events; null if they are in that order
 */
@SuppressWarnings("ArrayRecordComponent")
public record Points(
    double[] x,
    double[] y,
    double[] t,
    int[] replicate,
    int replicates,
    int[] row,
    double[] count,
    int[] type,
    int[] source)
    implements Serializable {
  private static final int POSITIONS_SHOWN = 5;

  public Points(double[] x, double[] y, double[] t, int[] replicate, int replicates) {
    this(x, y, t, replicate, replicates, null, null, null, null);
  }

  public static Points of(double[] x, double[] y) {
    return new Points(x, y, null, null, 1);
  }

  public int size() {
    return x.length;
  }

  /** With {@code row} filled in. */
  public Points withRows() {
    if (row != null) {
      return this;
    }
    int[] seen = new int[replicates];
    int[] rows = new int[size()];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = seen[replicate == null ? 0 : replicate[i]]++;
    }
    return inRows(rows);
  }

  /** With these as their rows in the user's table. */
  public Points inRows(int[] rows) {
    return new Points(x, y, t, replicate, replicates, rows, count, type, source);
  }

  /** As members of so many patterns; a null {@code pattern} makes them one. */
  public Points inPatterns(int[] pattern, int patterns) {
    return new Points(x, y, t, pattern, patterns, row, count, type, source);
  }

  /** With their types, which may be null, and their positions in the columns of the events. */
  public Points labelled(int[] types, int[] positions) {
    return new Points(x, y, t, replicate, replicates, row, count, types, positions);
  }

  /** The same events at other coordinates. */
  public Points at(double[] otherX, double[] otherY) {
    return new Points(otherX, otherY, t, replicate, replicates, row, count, type, source);
  }

  /** With a count for each, or with none. */
  public Points counted(double[] counts) {
    return new Points(x, y, t, replicate, replicates, row, counts, type, source);
  }

  /**
   * The warning for events that are left out, with where the first few stand in the user's tables.
   */
  public String dropped(int[] lost, String reason) {
    int[] rows = withRows().row;
    return String.format(
        "Dropped %s %s (position%s %s%s, counting from 1).",
        count == null
            ? Wording.count(lost.length, "event")
            : Wording.count(lost.length, "row") + standingFor(lost),
        reason,
        lost.length == 1 ? "" : "s",
        Arrays.stream(lost)
            .limit(POSITIONS_SHOWN)
            .mapToObj(
                i -> (rows[i] + 1) + (replicate == null ? "" : " in pattern " + (replicate[i] + 1)))
            .collect(Collectors.joining(", ")),
        lost.length > POSITIONS_SHOWN ? ", ..." : "");
  }

  private String standingFor(int[] rows) {
    double events = Arrays.stream(rows).mapToDouble(i -> count[i]).sum();
    return Double.isNaN(events) ? "" : " (" + Wording.count((int) events, "event") + ")";
  }
}
