package org.spcrossfit.internal.projection;

/** Converts coordinates between systems: PROJ in a host, or a Java user's own functions. */
@FunctionalInterface
public interface Projector {
  /**
   * Gives {x, y}, with the east first in every system. They are not finite where a place has no
   * image.
   */
  double[][] convert(Crs from, Crs to, double[] x, double[] y);
}
