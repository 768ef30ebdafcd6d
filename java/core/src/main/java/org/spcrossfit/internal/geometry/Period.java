package org.spcrossfit.internal.geometry;

import java.io.Serializable;

/** The observed time interval, with both ends. */
public record Period(double start, double end) implements Serializable {
  public double length() {
    return end - start;
  }
}
