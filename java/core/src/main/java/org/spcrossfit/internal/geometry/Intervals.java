package org.spcrossfit.internal.geometry;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Adjacent intervals on a line, with a rule for a value on the edge between two. Immutable. */
public final class Intervals implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A value within this share of a pixel from an edge is on it. */
  static final double ON_EDGE = 1e-8;

  /** Edges within this share of a pixel from each other differ only by rounding. */
  public static final double SAME_EDGE = 1e-4;

  private final double[] edges;
  private final BitSet tiesDown;
  private final double step;
  private final double tolerance;

  private Intervals(double[] edges, BitSet tiesDown, double step) {
    this.edges = edges;
    this.tiesDown = tiesDown;
    this.step = step;
    this.tolerance = tolerance(step, edges[0], edges[edges.length - 1]);
  }

  /** Pixels of equal width. A tie goes to the even pixel, as in spatstat's nearest.raster.point. */
  public static Intervals regular(double start, double step, int count) {
    double[] edges = new double[count + 1];
    BitSet tiesDown = new BitSet();
    for (int k = 0; k <= count; k++) {
      edges[k] = start + k * step;
      tiesDown.set(k, k % 2 == 1);
    }
    return new Intervals(edges, tiesDown, step);
  }

  /** Intervals that hold their lower edge; the last holds both. The edges must increase. */
  public static Intervals halfOpen(double... edges) {
    double step = Double.POSITIVE_INFINITY;
    for (int k = 1; k < edges.length; k++) {
      step = Math.min(step, edges[k] - edges[k - 1]);
    }
    return new Intervals(edges.clone(), new BitSet(), step);
  }

  /**
   * The range cut at every edge of {@code parts}. The first part to have an edge rules its ties.
   */
  public static Intervals overlay(double from, double to, List<Intervals> parts) {
    double step = parts.stream().mapToDouble(part -> part.step).reduce(to - from, Math::min);
    double near = SAME_EDGE * step + tolerance(0, from, to);
    TreeMap<Double, Boolean> cuts = new TreeMap<>(Map.of(from, false, to, false));
    for (Intervals part : parts) {
      for (int k = 0; k < part.edges.length; k++) {
        double edge = part.edges[k];
        if (edge > from && edge < to && cuts.ceilingKey(edge - near) > edge + near) {
          cuts.put(edge, part.tiesDown.get(k));
        }
      }
    }
    double[] edges = new double[cuts.size()];
    BitSet tiesDown = new BitSet();
    int k = 0;
    for (Map.Entry<Double, Boolean> cut : cuts.entrySet()) {
      tiesDown.set(k, cut.getValue());
      edges[k++] = cut.getKey();
    }
    return new Intervals(edges, tiesDown, step);
  }

  /** How far rounding may move a value between {@code from} and {@code to}. */
  static double tolerance(double step, double from, double to) {
    return ON_EDGE * step + 16 * Math.ulp(Math.max(Math.abs(from), Math.abs(to)));
  }

  public int size() {
    return edges.length - 1;
  }

  public double edge(int k) {
    return edges[k];
  }

  public double[] edges() {
    return edges.clone();
  }

  public double centre(int interval) {
    return 0.5 * (edges[interval] + edges[interval + 1]);
  }

  public double width(int interval) {
    return edges[interval + 1] - edges[interval];
  }

  /** The interval that holds a value, or -1. Both ends of the axis are inside. */
  public int locate(double value) {
    int last = size() - 1;
    if (!(value >= edges[0] - tolerance && value <= edges[last + 1] + tolerance)) {
      return -1;
    }
    int i = nearest(value);
    if (i > 0 && value - edges[i] <= tolerance && tiesDown.get(i)) {
      return i - 1;
    }
    if (i < last && edges[i + 1] - value <= tolerance && !tiesDown.get(i + 1)) {
      return i + 1;
    }
    return i;
  }

  /** For a value on an inner edge of {@code interval}, the interval across it; else the same. */
  public int across(int interval, double value) {
    if (interval > 0 && value - edges[interval] <= tolerance) {
      return interval - 1;
    }
    if (interval < size() - 1 && edges[interval + 1] - value <= tolerance) {
      return interval + 1;
    }
    return interval;
  }

  /** The interval that holds a value, without tolerance, or the end one if it is outside. */
  int nearest(double value) {
    int last = size() - 1;
    int guess = (int) ((value - edges[0]) / (edges[last + 1] - edges[0]) * (last + 1));
    guess = Math.max(0, Math.min(last, guess));
    if (value < edges[guess]) {
      guess = Math.max(0, guess - 1);
    } else if (value >= edges[guess + 1]) {
      guess = Math.min(last, guess + 1);
    }
    if (value >= edges[guess] && value < edges[guess + 1]) {
      return guess;
    }
    int found = Arrays.binarySearch(edges, value);
    return Math.max(0, Math.min(last, found >= 0 ? found : -found - 2));
  }

  /** The values, with those within {@code share} of a pixel from an edge moved on to it. */
  double[] snap(double[] values, double share) {
    double near = Math.max(tolerance, share * step);
    double[] snapped = values.clone();
    for (int k = 0; k < values.length; k++) {
      int i = nearest(values[k]);
      if (Math.abs(values[k] - edges[i]) <= near) {
        snapped[k] = edges[i];
      } else if (Math.abs(values[k] - edges[i + 1]) <= near) {
        snapped[k] = edges[i + 1];
      }
    }
    return snapped;
  }

  /** The length that an interval shares with a range. */
  double overlap(int interval, double from, double to) {
    return Math.max(0, Math.min(to, edges[interval + 1]) - Math.max(from, edges[interval]));
  }

  /** The intervals that meet a range, numbered from {@code nearest(from)}. */
  Intervals part(double from, double to) {
    return halfOpen(Arrays.copyOfRange(edges, nearest(from), nearest(to) + 2));
  }
}
