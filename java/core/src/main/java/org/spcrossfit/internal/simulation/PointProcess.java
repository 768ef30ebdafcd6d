package org.spcrossfit.internal.simulation;

import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/** A way to draw events. Any thread may use it. */
interface PointProcess {
  /** Receives events; the time is NaN in a spatial pattern. */
  @FunctionalInterface
  interface Sink {
    void accept(double x, double y, double t);
  }

  void draw(UniformRandomProvider random, Sink sink);

  /** Where the draws fall short of the process that was asked for. */
  default List<String> warnings() {
    return List.of();
  }
}
