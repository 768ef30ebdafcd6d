package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Locale;
import org.spcrossfit.internal.support.Memory;

/** The largest jobs accepted, and the heap that each item takes while the rows are built. */
public enum Limits {
  CELLS("cells", 100_000_000, 32),
  EVENTS("events", 100_000_000, 64),
  TABLE("cells in space and time", 30_000_000, 24),
  ROWS("rows", 400_000_000, 24),
  DUMMIES("dummy points", 400_000_000, 88),
  TILES("Dirichlet tiles", 2_000_000, 1200);

  private static final int MOST_COLUMNS = 5000;

  private final String items;
  private final long most;
  private final int bytes;

  Limits(String items, long most, int bytes) {
    this.items = items;
    this.most = most;
    this.bytes = bytes;
  }

  /** Whether so many are within the limit, and the heap holds them at so many bytes each. */
  public boolean allows(double count, double bytesEach) {
    return count <= most && count * bytesEach <= Runtime.getRuntime().maxMemory();
  }

  /** Refuses more than the limit or the heap allows; {@code cure} is a sentence. */
  void require(double count, String cure) {
    if (!(count <= most)) {
      throw input("The model needs %,.0f %s, but the limit is %,d. %s", count, items, most, cure);
    }
    if (count > 10_000) {
      Memory.require(
          count * bytes, String.format(Locale.ROOT, "Laying out %,.0f %s", count, items));
    }
  }

  /** For a host to call before it converts the events. */
  public static void requireEvents(double count) {
    EVENTS.require(count, "Fit a random sample of them, or split the region.");
  }

  /** For a host to call before it reads a raster or stack. */
  public static void requireValues(String what, double count) {
    if (count > Integer.MAX_VALUE) {
      throw input(
          "%s has %,.0f values, but the limit is %,d. Crop it to the study region, or use coarser pixels or slices.",
          what, count, Integer.MAX_VALUE);
    }
  }

  /** For a host to call before it expands a term, with the columns of the model so far. */
  public static void requireColumns(String term, double columns, double rows) {
    if (columns > MOST_COLUMNS) {
      throw input(
          "With %s the model has %,.0f columns, but the limit is %,d. Merge levels, use a continuous covariate as a number, or drop interactions.",
          term, columns, MOST_COLUMNS);
    }
    Memory.require(
        2.0 * Double.BYTES * columns * rows,
        String.format(
            Locale.ROOT, "Expanding %s, to %,.0f columns on %,.0f rows,", term, columns, rows));
  }
}
