package org.spcrossfit.internal.kfunction;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.FastMath;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.support.Workers;

/**
 * Ripley's isotropic edge correction: 1 over the share of a circle that is inside the window. The
 * angle inside is the full turn less the signed angles of the parts of edges within the circle, so
 * an edge is handled once for all the circles that enclose it.
 */
final class RipleyWeights implements GroupedEvents.EdgeWeights {
  private static final double LARGEST = 100;
  private static final double ON_EDGE = 1e-8;

  private final double[][] weights;

  RipleyWeights(Points events, List<double[][]> rings, double unit, Workers workers) {
    weights = new double[events.size()][];
    workers.each(
        (weights.length + 63) / 64,
        piece -> {
          for (int i = 64 * piece; i < Math.min(weights.length, 64 * piece + 64); i++) {
            weights[i] = around(events.x()[i], events.y()[i], rings, unit);
          }
        });
  }

  @Override
  public double at(int event, int ring) {
    return weights[event] == null ? 1 : weights[event][Math.min(Radii.KNOTS, Math.max(1, ring))];
  }

  /** Null if no edge is in reach. */
  private static double[] around(double x, double y, List<double[][]> rings, double unit) {
    Circles circles = new Circles(false);
    circles.subtract(x, y, rings, unit);
    if (circles.touched) {
      // On the boundary the turn is not a full one, so it is summed over all edges.
      circles = new Circles(true);
      circles.subtract(x, y, rings, unit);
    }
    return circles.reached ? circles.weights() : null;
  }

  private static final class Circles {
    final boolean sumTurn;
    final double[] crossing = new double[Radii.KNOTS + 2];
    final double[] enclosed = new double[Radii.KNOTS + 2];
    double turn;
    boolean touched;
    boolean reached;

    Circles(boolean sumTurn) {
      this.sumTurn = sumTurn;
      this.turn = sumTurn ? 0 : 2 * Math.PI;
    }

    void subtract(double x, double y, List<double[][]> rings, double unit) {
      for (double[][] ring : rings) {
        int size = ring[0].length;
        double ax = (ring[0][size - 1] - x) / unit;
        double ay = (ring[1][size - 1] - y) / unit;
        for (int v = 0; v < size; v++) {
          double bx = (ring[0][v] - x) / unit;
          double by = (ring[1][v] - y) / unit;
          boolean apart =
              (ax > 1 && bx > 1)
                  || (ax < -1 && bx < -1)
                  || (ay > 1 && by > 1)
                  || (ay < -1 && by < -1);
          if ((sumTurn || !apart) && (ax != bx || ay != by)) {
            edge(ax, ay, bx, by);
          }
          ax = bx;
          ay = by;
        }
      }
    }

    /** Positions along the edge's line are measured from the point nearest to the centre. */
    private void edge(double ax, double ay, double bx, double by) {
      double length = Math.sqrt((bx - ax) * (bx - ax) + (by - ay) * (by - ay));
      double offset = (ax * by - ay * bx) / length;
      double from = (ax * (bx - ax) + ay * (by - ay)) / length;
      double to = from + length;
      double closest = Math.max(from, Math.min(to, 0));
      double nearest = Math.sqrt(offset * offset + closest * closest);
      if (nearest < ON_EDGE) {
        touched = true;
        reached = true;
        return;
      }
      double whole = angle(offset, from, to);
      turn += sumTurn ? whole : 0;
      if (nearest >= 1) {
        return;
      }
      reached = true;
      double farthest = Math.sqrt(offset * offset + Math.max(from * from, to * to));
      int k = Math.max(1, (int) (Radii.KNOTS * Math.sqrt(nearest)));
      for (; k <= Radii.KNOTS && Radii.middle(k) < farthest; k++) {
        if (Radii.middle(k) > nearest) {
          double half = Math.sqrt(Radii.middle(k) * Radii.middle(k) - offset * offset);
          crossing[k] += angle(offset, Math.max(from, -half), Math.min(to, half));
        }
      }
      enclosed[k] += whole;
    }

    private static double angle(double offset, double from, double to) {
      return FastMath.atan2(offset * (to - from), offset * offset + from * to);
    }

    double[] weights() {
      Arrays.setAll(enclosed, k -> enclosed[k] + (k > 0 ? enclosed[k - 1] : 0));
      double[] weights = new double[Radii.KNOTS + 1];
      for (int k = 1; k <= Radii.KNOTS; k++) {
        double share = (turn - enclosed[k] - crossing[k]) / (2 * Math.PI);
        weights[k] = 1 / Math.max(1 / LARGEST, Math.min(1, share));
      }
      return weights;
    }
  }
}
