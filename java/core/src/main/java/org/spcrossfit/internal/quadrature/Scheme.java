package org.spcrossfit.internal.quadrature;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Workers;

/**
 * The one implementation of {@link Quadrature}. Each step of building it returns a changed copy.
 */
final class Scheme implements Quadrature, Cloneable {
  private final Support support;
  private final Rows sites;
  private final boolean cellular;
  private double[] weight;
  private EventsInCells inCells;
  private int[] eventRow;
  private int[] eventCellRow;
  private RowLayout layout;
  private double[] dummyDensity;
  private int[] stratum;
  private double[] pixelArea;
  private double measure;
  private List<String> warnings;
  private List<String> notes;

  Scheme(
      Support support,
      Rows sites,
      boolean cellular,
      double[] weight,
      EventsInCells inCells,
      int[] eventRow) {
    this.support = support;
    this.sites = sites;
    this.cellular = cellular;
    this.weight = weight;
    this.inCells = inCells;
    this.eventRow = eventRow;
    eventCellRow = eventRow;
    layout = new RowLayout.Joint(weight.length, support.domain.period() != null);
    pixelArea = support.pixelArea;
    measure = support.measure;
    warnings = both(inCells.warnings(), support.warnings);
    notes = List.copyOf(support.notes);
  }

  /** For events that have rows of their own beside those of their cells. */
  Scheme withCellRows(int[] rowOfEvent) {
    Scheme copy = copy();
    copy.eventCellRow = rowOfEvent;
    return copy;
  }

  Scheme withTimeMargin(int firstRow, int[] rowOfEvent) {
    Scheme copy = copy();
    copy.layout = new RowLayout.Margins(firstRow, rowOfEvent);
    return copy;
  }

  Scheme withDummies(double[] density, int[] stratumOrNull) {
    Scheme copy = copy();
    copy.dummyDensity = density;
    copy.stratum = stratumOrNull;
    return copy;
  }

  Scheme withRemarks(List<String> moreWarnings, List<String> moreNotes) {
    Scheme copy = copy();
    copy.warnings = both(warnings, moreWarnings);
    copy.notes = both(notes, moreNotes);
    return copy;
  }

  /** With the area that the weighted rows' cells cover, which is less where rows are left out. */
  Scheme withCoveredArea() {
    double[] cellArea = new double[support.mosaic.size()];
    for (int row = 0; row < spaceRows(); row++) {
      if (weight[row] > 0) {
        cellArea[sites.cell(row)] = support.cellArea[sites.cell(row)];
      }
    }
    Scheme copy = copy();
    copy.pixelArea = support.mosaic.byPixel(cellArea);
    return copy;
  }

  Scheme withMeasure(double value) {
    Scheme copy = copy();
    copy.measure = value;
    return copy;
  }

  @Override
  public Quadrature excluding(BitSet rows) {
    if (rows.isEmpty()) {
      return this;
    }
    int[] kept =
        IntStream.range(0, eventRow.length)
            .filter(i -> !layout.counts(rows, i, eventRow[i]))
            .toArray();

    Scheme copy = copy();
    copy.weight = weight.clone();
    rows.stream().forEach(row -> copy.weight[row] = 0);
    copy.inCells =
        new EventsInCells(
            Subsets.of(events(), kept),
            Subsets.of(eventSource(), kept),
            Subsets.of(inCells.cell(), kept),
            inCells.warnings());
    copy.eventRow = Subsets.of(eventRow, kept);
    copy.eventCellRow = Subsets.of(eventCellRow, kept);
    copy.layout = layout.keeping(kept);
    copy.measure *= eventsAlone() ? 1 : layout.measure(copy.weight) / layout.measure(weight);
    return cellular ? copy.withCoveredArea() : copy;
  }

  @Override
  public Sites innerSites(int[] rows, Workers workers) {
    Mosaic mosaic = support.mosaic;
    int[] parent =
        IntStream.range(0, INNER_SITES * rows.length).map(k -> rows[k / INNER_SITES]).toArray();
    int[] cell = Arrays.stream(parent).map(sites::cell).toArray();
    double[] x = new double[cell.length];
    double[] y = new double[cell.length];
    for (int k = 0; k < cell.length; k++) {
      double width = mosaic.overlay.columns.width(mosaic.column(cell[k]));
      double height = mosaic.overlay.rows.width(mosaic.row(cell[k]));
      double share = mosaic.area[cell[k]] / (width * height);
      // Gauss's two points along each axis, drawn in where the cell is only a part of its
      // rectangle.
      int corner = k % INNER_SITES;
      double reach = corner == 0 ? 0 : Math.sqrt(share / 12);
      x[k] = mosaic.x(cell[k]) + (corner < 3 ? reach : -reach) * width;
      y[k] = mosaic.y(cell[k]) + (corner % 2 == 0 ? reach : -reach) * height;
      if (share < 1 && support.domain.inside() && !mosaic.window.contains(x[k], y[k])) {
        x[k] = mosaic.x(cell[k]);
        y[k] = mosaic.y(cell[k]);
      }
    }
    int[] slice = sites.timeline == null ? null : Arrays.stream(parent).map(sites::slice).toArray();
    return new Rows(
        support,
        cell,
        sites.timeline,
        slice,
        Rows.Own.of(0, x),
        Rows.Own.of(0, y),
        Rows.Own.NONE,
        workers);
  }

  @Override
  public Rows sites() {
    return sites;
  }

  @Override
  public int pixel(int row) {
    return support.mosaic.pixel(sites.cell(row));
  }

  @Override
  public double[] weight() {
    return weight;
  }

  @Override
  public Points events() {
    return inCells.events();
  }

  @Override
  public int[] eventSource() {
    return inCells.source();
  }

  @Override
  public int[] eventRow() {
    return eventRow;
  }

  @Override
  public int[] eventCellRow() {
    return eventCellRow;
  }

  @Override
  public RowLayout layout() {
    return layout;
  }

  @Override
  public double[] dummyDensity() {
    return dummyDensity;
  }

  @Override
  public int[] stratum() {
    return stratum;
  }

  @Override
  public boolean eventsAlone() {
    return sites.events() != null;
  }

  @Override
  public boolean cellular() {
    return cellular;
  }

  @Override
  public Grid grid() {
    return support.mosaic.overlay.grid;
  }

  @Override
  public double[] pixelArea() {
    return pixelArea;
  }

  @Override
  public Window window() {
    return support.mosaic.window;
  }

  @Override
  public Period period() {
    return support.domain.period();
  }

  @Override
  public double[] timeBreaks() {
    return cellular && sites.timeline != null ? sites.timeline.breaks() : null;
  }

  @Override
  public double measure() {
    return measure;
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  private Scheme copy() {
    try {
      return (Scheme) super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  private static List<String> both(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
