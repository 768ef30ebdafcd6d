package org.spcrossfit.internal.quadrature;

import java.util.Arrays;
import java.util.BitSet;

/**
 * How a scheme's rows stand for space and time. Usually each row is one piece of both. But if the
 * intensity is a product λ(u, t) = λ_space(u) λ_time(t) / N, two <em>margins</em> are enough: a row
 * for each cell, and then a row for each slice of time. That costs their sum, not their product.
 */
public sealed interface RowLayout {
  /** The rows before this one have a place; any others are the time margin. */
  int spaceRows();

  /** The first row that tells times apart. */
  int firstTimeRow();

  /** Whether the rows that have a place have a time of their own too. */
  boolean placesHaveTimes();

  /** How many more constants the solver has than the user's model: one for a second margin. */
  int extraConstants();

  /** Whether an event is counted on any of some rows. {@code spaceRow} is its row with a place. */
  boolean counts(BitSet rows, int event, int spaceRow);

  /** The area or volume that some weights stand for, up to a constant factor. */
  double measure(double[] weight);

  /** The layout for some of the events. */
  RowLayout keeping(int[] events);

  /** Each row is a piece of space, and of time if {@code placesHaveTimes}. */
  record Joint(int spaceRows, boolean placesHaveTimes) implements RowLayout {
    @Override
    public int firstTimeRow() {
      return 0;
    }

    @Override
    public int extraConstants() {
      return 0;
    }

    @Override
    public boolean counts(BitSet rows, int event, int spaceRow) {
      return rows.get(spaceRow);
    }

    @Override
    public double measure(double[] weight) {
      return Arrays.stream(weight).sum();
    }

    @Override
    public RowLayout keeping(int[] events) {
      return this;
    }
  }

  /**
   * Cells and then slices, with each event counted once in each. Cells are evaluated at the first
   * event's slice, and slices at its cell.
   *
   * @param eventTimeRow each event's row among the slices
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Margins(int spaceRows, int[] eventTimeRow) implements RowLayout {
    @Override
    public int firstTimeRow() {
      return spaceRows;
    }

    @Override
    public boolean placesHaveTimes() {
      return false;
    }

    @Override
    public int extraConstants() {
      return 1;
    }

    @Override
    public boolean counts(BitSet rows, int event, int spaceRow) {
      return rows.get(spaceRow) || rows.get(eventTimeRow[event]);
    }

    @Override
    public double measure(double[] weight) {
      return Arrays.stream(weight, 0, spaceRows).sum()
          * Arrays.stream(weight, spaceRows, weight.length).sum();
    }

    @Override
    public RowLayout keeping(int[] events) {
      return new Margins(spaceRows, Subsets.of(eventTimeRow, events));
    }

    /** The row (u₀, t₀) at which the margins meet: the slice at which the cells are evaluated. */
    public int corner(Sites sites) {
      int row = spaceRows;
      while (sites.t(row) != sites.t(0)) {
        row++;
      }
      return row;
    }
  }
}
