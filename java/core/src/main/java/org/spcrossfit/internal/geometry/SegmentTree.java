package org.spcrossfit.internal.geometry;

import java.util.stream.IntStream;

/**
 * Finds the distance to the nearest of many segments, by a tree of bounding boxes. It works in
 * three dimensions, unlike JTS's, so it serves for the globe as well as for a plane. Thread-safe.
 */
public final class SegmentTree {
  private static final int LEAF = 4;

  /** Six numbers for each segment: its start, and the step to its end. */
  private final double[] segments;

  /** Six for each node: its lowest and highest corners. Node k has the children 2k and 2k + 1. */
  private final double[] boxes;

  private final int count;

  /** {@code vertices} has the three coordinates of each of the features' vertices. */
  public SegmentTree(Features features, double[][] vertices) {
    IntStream.Builder ends = IntStream.builder();
    for (int part = 0; part < features.parts(); part++) {
      int first = features.start()[part];
      int last = features.start()[part + 1] - 1;
      for (int i = first; i < Math.max(last, first + 1); i++) {
        ends.add(i).add(Math.min(i + 1, last));
      }
    }
    int[] pairs = ends.build().toArray();
    count = pairs.length / 2;
    segments = new double[6 * count];
    for (int k = 0; k < count; k++) {
      for (int axis = 0; axis < 3; axis++) {
        segments[6 * k + axis] = vertices[axis][pairs[2 * k]];
        segments[6 * k + 3 + axis] = vertices[axis][pairs[2 * k + 1]] - segments[6 * k + axis];
      }
    }
    boxes = new double[6 * 4 * Integer.highestOneBit(count / LEAF + 1)];
    build(1, 0, count);
  }

  /** From points given as their three coordinates. */
  public double[] distances(double[][] points) {
    double[] into = new double[points[0].length];
    double[] point = new double[3];
    for (int i = 0; i < into.length; i++) {
      for (int axis = 0; axis < 3; axis++) {
        point[axis] = points[axis][i];
      }
      into[i] =
          Double.isFinite(point[0] + point[1])
              ? Math.sqrt(nearest(1, 0, count, point, Double.POSITIVE_INFINITY))
              : Double.NaN;
    }
    return into;
  }

  private void build(int node, int from, int to) {
    int longest = 0;
    for (int axis = 0; axis < 3; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int k = from; k < to; k++) {
        double start = segments[6 * k + axis];
        double end = start + segments[6 * k + 3 + axis];
        least = Math.min(least, Math.min(start, end));
        most = Math.max(most, Math.max(start, end));
      }
      boxes[6 * node + axis] = least;
      boxes[6 * node + 3 + axis] = most;
      longest =
          most - least > boxes[6 * node + 3 + longest] - boxes[6 * node + longest] ? axis : longest;
    }
    if (to - from > LEAF) {
      int middle = (from + to) >>> 1;
      partition(from, to - 1, middle, longest);
      build(2 * node, from, middle);
      build(2 * node + 1, middle, to);
    }
  }

  /** Hoare's selection: afterwards no segment before {@code middle} lies beyond one after it. */
  private void partition(int first, int last, int middle, int axis) {
    double[] spare = new double[6];
    for (int left = first, right = last; left < right; ) {
      double pivot = centre(middle, axis);
      int i = left;
      int j = right;
      while (i <= j) {
        while (centre(i, axis) < pivot) {
          i++;
        }
        while (centre(j, axis) > pivot) {
          j--;
        }
        if (i <= j) {
          System.arraycopy(segments, 6 * i, spare, 0, 6);
          System.arraycopy(segments, 6 * j, segments, 6 * i++, 6);
          System.arraycopy(spare, 0, segments, 6 * j--, 6);
        }
      }
      left = j < middle ? i : left;
      right = middle < i ? j : right;
    }
  }

  private double centre(int segment, int axis) {
    return segments[6 * segment + axis] + segments[6 * segment + 3 + axis] / 2;
  }

  /** The least squared distance, if that is below {@code bound}; otherwise the bound. */
  private double nearest(int node, int from, int to, double[] point, double bound) {
    double best = bound;
    if (to - from <= LEAF) {
      for (int k = from; k < to; k++) {
        double squared = toSegment(6 * k, point);
        best = squared < best ? squared : best;
      }
      return best;
    }
    int middle = (from + to) >>> 1;
    double left = toBox(12 * node, point);
    double right = toBox(12 * node + 6, point);
    if (left <= right && left < best) {
      best = nearest(2 * node, from, middle, point, best);
    }
    if (right < best) {
      best = nearest(2 * node + 1, middle, to, point, best);
    }
    return left > right && left < best ? nearest(2 * node, from, middle, point, best) : best;
  }

  private double toBox(int at, double[] point) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
      double under = boxes[at + axis] - point[axis];
      double over = point[axis] - boxes[at + 3 + axis];
      double gap = (under + Math.abs(under) + over + Math.abs(over)) / 2;
      sum += gap * gap;
    }
    return sum;
  }

  private double toSegment(int at, double[] point) {
    double x = point[0] - segments[at];
    double y = point[1] - segments[at + 1];
    double z = point[2] - segments[at + 2];
    double dx = segments[at + 3];
    double dy = segments[at + 4];
    double dz = segments[at + 5];
    double along = x * dx + y * dy + z * dz;
    double length = dx * dx + dy * dy + dz * dz;
    double share = along <= 0 ? 0 : along >= length ? 1 : along / length;
    x -= share * dx;
    y -= share * dy;
    z -= share * dz;
    return x * x + y * y + z * z;
  }
}
