package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.quadrature.Rows.Own;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/** Rows that are cells, on which rasters and tables are constant, so the integral is exact. */
final class ExactScheme {
  /** Both step counts are prime, so that the midpoints sample every phase of a cycle evenly. */
  private static final int MARGIN_STEPS = 1009;

  private static final int TABLE_STEPS = 47;
  private static final int FEWEST_DAYS = 50;
  private static final int MOST_DAYS = 8000;

  /** The cells with values, slice after slice; {@code cell} is null if they are just the cells. */
  @SuppressWarnings("ArrayRecordComponent")
  private record CellTable(
      Rows sites, int[] cell, int[] slice, double[] weight, int[] sliceStart) {}

  private final Support support;
  private final Domain domain;
  private final int timeSteps;
  private final Workers workers;
  private final Lazy<CellTable> table = Lazy.of(this::tabulate);

  ExactScheme(Support support, int timeSteps, Workers workers) {
    this.support = support;
    this.domain = support.domain;
    this.timeSteps = timeSteps;
    this.workers = workers;
  }

  /** One row for each cell and slice, and then one for each event if anything is continuous. */
  Scheme full(EventsInCells inCells) {
    CellTable cells = table.get();
    Timeline timeline = cells.sites().timeline;
    Points events = inCells.events();
    int[] slice = timeline == null ? null : inCells.slices(timeline);
    double[] weight = scaled(cells.weight(), events.replicates());
    int[] cellRow = timeline == null ? inCells.cell() : rowsOf(cells, inCells.cell(), slice);
    if (!domain.continuous() && !(domain.continuousTime() && timeline != null)) {
      return new Scheme(support, cells.sites(), true, weight, inCells, cellRow);
    }
    int first = weight.length;
    Rows sites =
        new Rows(
            support,
            Subsets.join(
                timeline == null ? Subsets.sequence(0, first) : cells.cell(), inCells.cell()),
            timeline,
            Subsets.join(cells.slice(), slice),
            Own.of(first, events.x()),
            Own.of(first, events.y()),
            Own.of(first, events.t()),
            workers);
    return new Scheme(
            support,
            sites,
            true,
            Arrays.copyOf(weight, sites.rows()),
            inCells,
            Subsets.sequence(first, inCells.size()))
        .withCellRows(cellRow);
  }

  /** Cells, events if space is continuous, slices, and events if their times are not midpoints. */
  Scheme margins(EventsInCells inCells) {
    Points events = inCells.events();
    int n = inCells.size();
    boolean days = domain.continuousTime() && timeSteps == 0 && datedByDay(events.t());
    Timeline timeline = days ? Timeline.inUnits(domain) : timeline(MARGIN_STEPS);
    boolean ownTimes = domain.continuousTime() && !days;
    int[] eventSlice = inCells.slices(timeline);
    int[] slices =
        IntStream.range(0, timeline.size()).filter(s -> support.known(0, timeline, s)).toArray();
    int cornerCell = n > 0 ? inCells.cell()[0] : 0;
    int cornerSlice = n > 0 ? eventSlice[0] : slices[0];
    int cells = support.mosaic.size();
    int[] spaceCell =
        Subsets.join(Subsets.sequence(0, cells), domain.continuous() ? inCells.cell() : new int[0]);
    int[] timeSlice = Subsets.join(slices, ownTimes ? eventSlice : new int[0]);
    int spaceRows = spaceCell.length;
    Rows sites =
        new Rows(
            support,
            Subsets.join(spaceCell, Subsets.repeat(cornerCell, timeSlice.length)),
            timeline,
            Subsets.join(Subsets.repeat(cornerSlice, spaceRows), timeSlice),
            Own.of(cells, domain.continuous() ? events.x() : null),
            Own.of(cells, domain.continuous() ? events.y() : null),
            Own.of(spaceRows + slices.length, ownTimes ? events.t() : null),
            workers);
    double[] weight = Arrays.copyOf(support.cellArea, sites.rows());
    for (int k = 0; k < slices.length; k++) {
      weight[spaceRows + k] = timeline.duration(slices[k]);
    }
    int[] spaceRow = domain.continuous() ? Subsets.sequence(cells, n) : inCells.cell();
    int[] timeRow =
        ownTimes
            ? Subsets.sequence(spaceRows + slices.length, n)
            : Arrays.stream(eventSlice)
                .map(s -> spaceRows + Arrays.binarySearch(slices, s))
                .toArray();
    return new Scheme(support, sites, true, scaled(weight, events.replicates()), inCells, spaceRow)
        .withCellRows(inCells.cell())
        .withTimeMargin(spaceRows, timeRow);
  }

  /** The cells that have values at one time, with no events. */
  Scheme at(double time) {
    Timeline timeline = support.timeline;
    int slice = timeline == null ? 0 : timeline.sliceOf(time);
    if (slice < 0) {
      throw input(
          "The time %s is outside the period, %s.",
          domain.period().clock().describe(time), domain.period().describe());
    }
    int[] cell =
        IntStream.range(0, support.mosaic.size())
            .filter(c -> support.cellArea[c] > 0 && support.known(c, timeline, slice))
            .toArray();
    double[] times = new double[timeline == null ? 0 : cell.length];
    Arrays.fill(times, time);
    int[] slices = timeline == null ? null : Subsets.repeat(slice, cell.length);
    Rows sites =
        new Rows(support, cell, timeline, slices, Own.NONE, Own.NONE, Own.of(0, times), workers);
    double[] empty = new double[0];
    Points nobody = new Points(empty, empty, timeline == null ? null : empty, null, 1);
    EventsInCells none = new EventsInCells(nobody, new int[0], new int[0], List.of());
    double[] area = Subsets.of(support.cellArea, cell);
    return new Scheme(support, sites, true, area, none, new int[0])
        .withCoveredArea()
        .withMeasure(Arrays.stream(area).sum());
  }

  private CellTable tabulate() {
    if (support.timeline == null) {
      return new CellTable(centres(null, null, null), null, null, support.cellArea, null);
    }
    Timeline timeline = timeline(TABLE_STEPS);
    int cells = support.mosaic.size();
    Limits.TABLE.require(
        (double) cells * timeline.size(),
        "It mixes space and time, so the exact scheme must visit every cell in every time slice."
            + " Use approx = \"logistic\".");
    int[] cell = new int[cells * timeline.size()];
    int[] slice = new int[cell.length];
    double[] weight = new double[cell.length];
    int[] sliceStart = new int[timeline.size() + 1];
    int rows = 0;
    for (int s = 0; s < timeline.size(); s++) {
      workers.checkpoint();
      for (int c = 0; c < cells; c++) {
        if (support.known(c, timeline, s)) {
          cell[rows] = c;
          slice[rows] = s;
          weight[rows++] = support.cellArea[c] * timeline.duration(s);
        }
      }
      sliceStart[s + 1] = rows;
    }
    if (rows < cell.length) {
      cell = Arrays.copyOf(cell, rows);
      slice = Arrays.copyOf(slice, rows);
      weight = Arrays.copyOf(weight, rows);
    }
    return new CellTable(centres(cell, timeline, slice), cell, slice, weight, sliceStart);
  }

  private Rows centres(int[] cell, Timeline timeline, int[] slice) {
    return new Rows(support, cell, timeline, slice, Own.NONE, Own.NONE, Own.NONE, workers);
  }

  private Timeline timeline(int automaticSteps) {
    return domain.continuousTime()
        ? Timeline.inSteps(domain, timeSteps > 0 ? timeSteps : automaticSteps)
        : support.timeline;
  }

  /** Whether all times are middays, as dates are. Times of day would be lost in daily slices. */
  private boolean datedByDay(double[] times) {
    double days = domain.period().length();
    return days >= FEWEST_DAYS
        && days <= MOST_DAYS
        && Arrays.stream(times).allMatch(t -> t - Math.floor(t) == 0.5);
  }

  private static int[] rowsOf(CellTable table, int[] cell, int[] slice) {
    int[] start = table.sliceStart();
    int[] rows = new int[cell.length];
    Arrays.setAll(
        rows,
        i -> Arrays.binarySearch(table.cell(), start[slice[i]], start[slice[i] + 1], cell[i]));
    return rows;
  }

  static double[] scaled(double[] weight, int replicates) {
    return replicates == 1 ? weight : Arrays.stream(weight).map(w -> w * replicates).toArray();
  }
}
