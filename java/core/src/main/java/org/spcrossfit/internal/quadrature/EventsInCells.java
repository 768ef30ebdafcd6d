package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * The events that lie in the support.
 *
 * @param source each one's position among the events as given; a row with a count appears so many
 *     times
 * @param warnings what was dropped or is suspect
 */
@SuppressWarnings("ArrayRecordComponent")
record EventsInCells(Points events, int[] source, int[] cell, List<String> warnings) {
  /** An image that loses more events than this, and keeps none, has the wrong window or maps. */
  private static final int FEW_STRAYS = 5;

  private static final int NO_PLACE = -3;
  private static final int NO_TIME = -4;
  private static final int OUT_OF_PERIOD = -5;
  private static final int NO_COUNT = -6;
  private static final int NONE = -7;
  private static final int NO_TYPE = -8;

  /** {@code mayBeEmpty} is for one image among many, in which having no events is data. */
  static EventsInCells in(Support support, Points given, boolean mayBeEmpty, Workers workers) {
    if (given.size() > 0 || !mayBeEmpty) {
      check(support.domain, given, mayBeEmpty);
    }
    int[] cell = new int[given.size()];
    workers.ranges(
        cell.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            cell[i] = place(support, given, i);
          }
        });
    int[] source = new int[cell.length];
    int count = 0;
    for (int i = 0; i < cell.length; i++) {
      if (cell[i] >= 0) {
        source[count++] = i;
      }
    }
    List<String> warnings =
        count == cell.length ? new ArrayList<>() : losses(given, cell, support.domain);
    if (count == 0 && !(mayBeEmpty && (given.size() <= FEW_STRAYS || warnings.isEmpty()))) {
      throw input(
          "No events are left to fit. %s The window has %s. Check that events, window and"
              + " covariates share one coordinate system%s.",
          String.join(" ", warnings),
          Wording.extent(support.mosaic.window.box()),
          given.t() == null ? "" : " and time scale");
    }
    int[] kept = count == cell.length ? source : Arrays.copyOf(source, count);
    Points events = count == cell.length ? given : Subsets.of(given, kept);
    int duplicates =
        given.count() != null || given.type() != null || count == 0
            ? 0
            : Duplicates.count(events, workers);
    if (duplicates > 0) {
      warnings.add(
          String.format(
              "Kept %s that exactly duplicate%s another. Duplicates look like tight clusters:"
                  + " remove them if they are recording errors.",
              Wording.count(duplicates, "event"), duplicates == 1 ? "s" : ""));
    }
    if (given.count() != null) {
      int[] repeated =
          Arrays.stream(kept)
              .flatMap(i -> IntStream.range(0, (int) given.count()[i]).map(copy -> i))
              .toArray();
      return new EventsInCells(
          Subsets.of(given.counted(null), repeated),
          repeated,
          Subsets.of(cell, repeated),
          warnings);
    }
    return new EventsInCells(
        events, kept, count == cell.length ? cell : Subsets.of(cell, kept), warnings);
  }

  int size() {
    return source.length;
  }

  /** Each event's slice. */
  int[] slices(Timeline timeline) {
    return Arrays.stream(events.t()).mapToInt(timeline::sliceOf).toArray();
  }

  private static void check(Domain domain, Points given, boolean mayBeEmpty) {
    int n = given.size();
    if (n == 0) {
      throw input("There are no events to fit: the pattern has no points.");
    }
    if (given.y().length != n
        || (given.t() != null && given.t().length != n)
        || (given.replicate() != null && given.replicate().length != n)) {
      throw input("The events' columns differ in length. There are %,d values of x.", n);
    }
    if (given.t() != null && domain.period() == null) {
      throw input("The events have times but there is no period. Give the observed interval.");
    }
    if (given.t() == null && domain.period() != null) {
      throw input("There is a period but the events have no times. Name their time column.");
    }
    if (given.replicates() < 1
        || (given.replicate() != null
            && Arrays.stream(given.replicate()).anyMatch(r -> r < 0 || r >= given.replicates()))) {
      throw input("Each event must belong to one of the %d patterns.", given.replicates());
    }
    Limits.requireEvents(n);
    if (given.count() != null) {
      checkCounts(domain, given, mayBeEmpty);
    }
  }

  private static void checkCounts(Domain domain, Points given, boolean mayBeEmpty) {
    double[] count = given.count();
    if (count.length != given.size()) {
      throw input(
          "count has %,d values for %,d rows. Give one for each.", count.length, given.size());
    }
    if (domain.nodes() != null && domain.nodes().eventWeight() != null) {
      throw input(
          "count does not work with a quadrature scheme's own weights. Give the pattern itself.");
    }
    for (int i = 0; i < count.length; i++) {
      if (count[i] < 0
          || Math.abs(count[i] - Math.rint(count[i])) > 0
          || Double.isInfinite(count[i])) {
        throw input(
            "count is %s in row %d, but must be a whole number of events, 0 or more. For a population at risk, use offset().",
            Wording.number(count[i], 9), given.withRows().row()[i] + 1);
      }
    }
    double total = Arrays.stream(count).filter(Double::isFinite).sum();
    if (total == 0 && !mayBeEmpty) {
      throw input("There are no events to fit: every count is 0 or missing.");
    }
    Limits.requireEvents(total);
  }

  private static int place(Support support, Points given, int i) {
    if (given.count() != null && !(given.count()[i] > 0)) {
      return given.count()[i] == 0 ? NONE : NO_COUNT;
    }
    if (given.type() != null && given.type()[i] < 0) {
      return NO_TYPE;
    }
    double x = given.x()[i];
    double y = given.y()[i];
    if (!Double.isFinite(x) || !Double.isFinite(y)) {
      return NO_PLACE;
    }
    if (given.t() == null) {
      return support.cellOf(x, y, Double.NaN);
    }
    double t = given.t()[i];
    if (Double.isNaN(t)) {
      return NO_TIME;
    }
    return support.timeline.sliceOf(t) < 0 ? OUT_OF_PERIOD : support.cellOf(x, y, t);
  }

  private static List<String> losses(Points given, int[] cell, Domain domain) {
    List<String> warnings = new ArrayList<>();
    report(given, cell, NO_COUNT, "with a missing count", warnings);
    report(given, cell, NO_TYPE, "with a missing type", warnings);
    report(given, cell, NO_PLACE, "with a missing coordinate", warnings);
    report(given, cell, NO_TIME, "with a missing time", warnings);
    if (domain.period() != null) {
      report(
          given,
          cell,
          OUT_OF_PERIOD,
          "outside the period, " + domain.period().describe(),
          warnings);
    }
    report(given, cell, Mosaic.OUTSIDE, "outside the window", warnings);
    report(given, cell, Mosaic.NO_VALUE, "where a covariate is missing", warnings);
    return warnings;
  }

  private static void report(
      Points given, int[] cell, int fault, String reason, List<String> warnings) {
    int[] lost = IntStream.range(0, cell.length).filter(i -> cell[i] == fault).toArray();
    if (lost.length > 0) {
      warnings.add(given.dropped(lost, reason));
    }
  }
}
