package org.spcrossfit.internal.scales;

import java.util.Locale;

/**
 * One way of summing the residuals. An influence h(u, t) is split into its mean at each place, its
 * mean at each time and the rest, and each of the three meets the residuals of one margin alone.
 */
public enum Margin {
  /** Summed over time. It is the whole of a spatial pattern, so dates cannot hide its clusters. */
  SPACE,
  /** Summed over space. */
  TIME,
  /**
   * By place and time, on a coarser mesh. A model that mixes the two needs it. It also takes the
   * place of the time margin when that has too few steps, since places then replicate them.
   */
  BOTH;

  /** The name that users see. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
