package org.spcrossfit.internal.geometry;

import java.io.Serializable;

/**
 * The observed time interval, with both ends.
 *
 * @param dated whether times are days since 1970, which messages then show as dates
 */
public record Period(double start, double end, boolean dated) implements Serializable {
  public Period(double start, double end) {
    this(start, end, false);
  }

  public double length() {
    return end - start;
  }
}
