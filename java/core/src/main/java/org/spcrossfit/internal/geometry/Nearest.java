package org.spcrossfit.internal.geometry;

import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.strtree.ItemDistance;
import org.locationtech.jts.index.strtree.STRtree;

/** Finds the nearest of some fixed points. Thread-safe. */
public final class Nearest {
  private static final ItemDistance DISTANCE =
      (a, b) -> ((Envelope) a.getBounds()).distance((Envelope) b.getBounds());

  private final STRtree tree = new STRtree();

  /** There must be at least one point, and all must be finite. */
  public Nearest(double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      tree.insert(new Envelope(x[i], x[i], y[i], y[i]), i);
    }
    tree.build();
  }

  public int to(double x, double y) {
    return (Integer) tree.nearestNeighbour(new Envelope(x, x, y, y), -1, DISTANCE);
  }
}
