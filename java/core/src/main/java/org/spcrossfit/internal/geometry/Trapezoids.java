package org.spcrossfit.internal.geometry;

import java.util.Arrays;
import java.util.List;

/**
 * Cuts a rectangle into trapezoids that no ring's edge enters. Between two heights at which edges
 * end or cross, the edges keep their order from left to right, and each gap is one trapezoid.
 */
final class Trapezoids {
  /** Takes each trapezoid, with how often each ring winds round it. */
  @FunctionalInterface
  interface TrapezoidSink {
    void take(int[] winding, double area, double centroidX, double centroidY);
  }

  /** Edges that change places by less than this share of the width do so by rounding. */
  private static final double ROUNDING = 1e-10;

  private final double[] box;
  private final TrapezoidSink sink;
  private final int[] winding;
  private final int[] outermost;
  private final double slack;

  // By edge, from the rectangle's south-west corner.
  private final double[] low;
  private final double[] high;
  private final double[] lowX;
  private final double[] slope;
  private final int[] ring;
  private final int[] step;
  private int edges;

  // The edges that span the current heights, and where they are at each.
  private final int[] active;
  private final double[] below;
  private final double[] above;

  private Trapezoids(List<ClippedRing> rings, int vertices, double[] box, TrapezoidSink sink) {
    this.box = box;
    this.sink = sink;
    winding = new int[rings.size()];
    outermost = new int[rings.size()];
    slack = ROUNDING * (box[2] - box[0]) + 4 * Math.ulp(Math.abs(box[0]) + Math.abs(box[2]));
    low = new double[vertices];
    high = new double[vertices];
    lowX = new double[vertices];
    slope = new double[vertices];
    ring = new int[vertices];
    step = new int[vertices];
    active = new int[vertices];
    below = new double[vertices];
    above = new double[vertices];
    for (int r = 0; r < rings.size(); r++) {
      outermost[r] = rings.get(r).winding();
      if (rings.get(r).x() != null) {
        addEdges(r, rings.get(r));
      }
    }
  }

  /** The rings must be clipped to the box, and have {@code vertices} between them. */
  static void cut(List<ClippedRing> rings, int vertices, double[] box, TrapezoidSink sink) {
    new Trapezoids(rings, vertices, box, sink).sweep();
  }

  private void addEdges(int number, ClippedRing one) {
    double[] x = one.x();
    double[] y = one.y();
    for (int i = 0, j = x.length - 1; i < x.length; j = i++) {
      if (y[i] != y[j] && (x[i] < box[2] || x[j] < box[2])) {
        int a = y[i] < y[j] ? i : j;
        int b = i + j - a;
        low[edges] = y[a] - box[1];
        high[edges] = y[b] - box[1];
        lowX[edges] = x[a] - box[0];
        slope[edges] = (x[b] - x[a]) / (y[b] - y[a]);
        ring[edges] = number;
        // An anticlockwise ring runs down its left side.
        step[edges++] = a == i ? one.turn() : -one.turn();
      }
    }
  }

  private void sweep() {
    double[] heights = new double[2 * edges + 2];
    System.arraycopy(low, 0, heights, 2, edges);
    System.arraycopy(high, 0, heights, 2 + edges, edges);
    heights[1] = box[3] - box[1];
    Arrays.sort(heights);
    for (int k = 1; k < heights.length; k++) {
      double from = heights[k - 1];
      while (from < heights[k]) {
        int count = order(from, heights[k]);
        double to = heights[k];
        for (double cross = crossing(count, from, to);
            cross < to;
            cross = crossing(count, from, to)) {
          to = cross;
          count = order(from, to);
        }
        emit(count, from, to);
        from = to;
      }
    }
  }

  /** Sorts the edges that span two heights by their middles, and counts them. */
  private int order(double from, double to) {
    int count = 0;
    for (int e = 0; e < edges; e++) {
      if (low[e] <= from && high[e] >= to) {
        double a = lowX[e] + slope[e] * (from - low[e]);
        double b = lowX[e] + slope[e] * (to - low[e]);
        int k = count++;
        for (; k > 0 && below[k - 1] + above[k - 1] > a + b; k--) {
          active[k] = active[k - 1];
          below[k] = below[k - 1];
          above[k] = above[k - 1];
        }
        active[k] = e;
        below[k] = a;
        above[k] = b;
      }
    }
    return count;
  }

  /** A height between the two at which neighbouring edges cross, or else the upper one. */
  private double crossing(int count, double from, double to) {
    double least = ROUNDING * (box[3] - box[1]);
    for (int k = 1; k < count; k++) {
      double start = below[k] - below[k - 1];
      double end = above[k] - above[k - 1];
      if (Math.min(start, end) < -slack) {
        double height = from + (to - from) * start / (start - end);
        if (height > from + least && height < to - least) {
          return height;
        }
      }
    }
    return to;
  }

  private void emit(int count, double from, double to) {
    System.arraycopy(outermost, 0, winding, 0, winding.length);
    double left = 0;
    double topLeft = 0;
    for (int k = 0; k <= count; k++) {
      double right = k < count ? below[k] : box[2] - box[0];
      double topRight = k < count ? above[k] : box[2] - box[0];
      double base = Math.max(0, right - left);
      double top = Math.max(0, topRight - topLeft);
      if (right - left + topRight - topLeft > 0) {
        double up = (base + 2 * top) / (3 * (base + top));
        sink.take(
            winding,
            (to - from) * (right - left + topRight - topLeft) / 2,
            box[0] + ((1 - up) * (left + right) + up * (topLeft + topRight)) / 2,
            box[1] + from + up * (to - from));
      }
      if (k < count) {
        winding[ring[active[k]]] += step[active[k]];
      }
      left = right;
      topLeft = topRight;
    }
  }
}
