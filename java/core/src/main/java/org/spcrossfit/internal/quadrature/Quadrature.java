package org.spcrossfit.internal.quadrature;

import java.util.BitSet;
import java.util.List;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Workers;

/**
 * A pattern and its integral as rows, each with a weight and any number of events, so that the
 * expected number of events is Σ weight × λ. Immutable; callers must not change the arrays.
 */
public interface Quadrature {
  int INNER_SITES = 5;

  Sites sites();

  /**
   * Each row's area, duration or volume, times the number of replicates; 0 on a row that only holds
   * an event. In the logistic scheme it is 1/ρ on dummy points.
   */
  double[] weight();

  /** The events in use. */
  Points events();

  /** For each event in use, its position among the events as given. */
  int[] eventSource();

  /** For each event in use, its row; in the margins layout, its row in the spatial margin. */
  int[] eventRow();

  /** For each event in use, the row of the cell that holds it; its own row among points. */
  int[] eventCellRow();

  RowLayout layout();

  /** In the logistic scheme, one replicate's dummy intensity ρ on every row; otherwise null. */
  double[] dummyDensity();

  /**
   * For stratified dummies, each row's stratum (-1 on event rows); otherwise null. A stratum gets
   * two independent uniform points, of which those inside the region become adjacent rows.
   */
  int[] stratum();

  /** Whether rows are cells that fill the region, as in the exact scheme, rather than points. */
  boolean cellular();

  /** The pixel lattice of the finest raster, or the fine grid. It covers the window. */
  Grid grid();

  /** The area of each pixel of {@link #grid()} that is in the window and has covariates. */
  double[] pixelArea();

  /** The window as given, or as found from the rasters. Missing covariates may remove parts. */
  Window window();

  /** Null for a spatial pattern. */
  Period period();

  /** The edges of the time slices when rows are cells in time; otherwise null. */
  double[] timeBreaks();

  /** The area or volume in use, for one replicate. */
  double measure();

  /** What was dropped or is suspect, with counts. */
  List<String> warnings();

  /** Choices made for the user. */
  List<String> notes();

  /**
   * For each of some rows that are cells, {@link #INNER_SITES} sites: its own, and then four around
   * it whose mean integrates a cubic over the cell exactly.
   */
  Sites innerSites(int[] rows, Workers workers);

  /** The same rows with no weight and no events on those given. It adds no warning. */
  Quadrature excluding(BitSet rows);

  /** A row's pixel of {@link #grid()}. Unlike a look-up by place, it is never one without area. */
  default int pixel(int row) {
    return grid().pixelOf(sites().x(row), sites().y(row));
  }

  /** How many values {@link #pixel} may take. */
  default int pixels() {
    return grid().size();
  }

  /** The schemes of the images whose rows follow one another here. A single pattern is its own. */
  default List<Quadrature> byImage() {
    return List.of(this);
  }

  /**
   * How many rows in a row belong to one event, where types are compared: one for each type, with
   * the controls first. Otherwise 1.
   */
  default int types() {
    return 1;
  }

  /**
   * The scheme that the formula is evaluated on: where types are compared, with one row for each
   * event.
   */
  default Quadrature places() {
    return this;
  }

  /** Whether the rows are the events and nothing else, as for cases and controls. */
  default boolean eventsAlone() {
    return false;
  }

  default int rows() {
    return weight().length;
  }

  /** The rows before this one have a place; any others are a time margin. */
  default int spaceRows() {
    return layout().spaceRows();
  }
}
