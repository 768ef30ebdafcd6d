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
 */
@SuppressWarnings("ArrayRecordComponent")
public record Points(
    double[] x, double[] y, double[] t, int[] replicate, int replicates, int[] row, double[] count)
    implements Serializable {
  private static final int POSITIONS_SHOWN = 5;

  public Points(double[] x, double[] y, double[] t, int[] replicate, int replicates) {
    this(x, y, t, replicate, replicates, null, null);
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
    return new Points(x, y, t, replicate, replicates, rows, count);
  }

  /** The same events at other coordinates. */
  public Points at(double[] otherX, double[] otherY) {
    return new Points(otherX, otherY, t, replicate, replicates, row, count);
  }

  /** With a count for each, or with none. */
  public Points counted(double[] counts) {
    return new Points(x, y, t, replicate, replicates, row, counts);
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
