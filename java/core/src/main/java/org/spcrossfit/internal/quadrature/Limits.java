package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Locale;
import org.spcrossfit.internal.support.Memory;

/** The largest jobs accepted, and the heap that each item takes while the rows are built. */
enum Limits {
  CELLS("cells", 100_000_000, 32),
  EVENTS("events", 100_000_000, 64),
  TABLE("cells in space and time", 30_000_000, 24),
  DUMMIES("dummy points", 400_000_000, 88),
  TILES("Dirichlet tiles", 2_000_000, 1200);

  private final String items;
  private final long most;
  private final int bytes;

  Limits(String items, long most, int bytes) {
    this.items = items;
    this.most = most;
    this.bytes = bytes;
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
}
