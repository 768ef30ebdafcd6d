package org.spcrossfit.internal.geometry;

import java.io.Serializable;
import org.spcrossfit.internal.time.Clock;

/** The observed time interval, with both ends, and the clock that says what its times mean. */
public record Period(double start, double end, Clock clock) implements Serializable {

  public Period(double start, double end) {
    this(start, end, Clock.NUMBERS);
  }

  public double length() {
    return end - start;
  }

  /** As messages show it. */
  public String describe() {
    return clock.span(start, end);
  }
}
