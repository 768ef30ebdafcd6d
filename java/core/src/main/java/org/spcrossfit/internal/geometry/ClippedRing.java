package org.spcrossfit.internal.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.geometry.Features.PartKind;

/**
 * The part of a ring that lies in a rectangle, by Sutherland and Hodgman's clipping. Where the ring
 * was outside, it runs along the rectangle's sides, so it winds round each point inside as before.
 *
 * @param set which of the sets of polygons it belongs to
 * @param sign 1 for a shell, and -1 for a hole
 * @param turn 1 if the whole ring runs anticlockwise, and otherwise -1
 * @param x the open ring; null if it has no edge inside the rectangle
 * @param winding if {@code x} is null, how often it winds round the whole rectangle
 */
@SuppressWarnings("ArrayRecordComponent")
record ClippedRing(
    int set, int polygon, int sign, int turn, double[] x, double[] y, double[] box, int winding) {
  static ClippedRing of(int set, Features features, int part) {
    int from = features.start()[part];
    int to = features.start()[part + 1] - 1;
    return new ClippedRing(
        set,
        features.owner()[part],
        features.kind()[part] == PartKind.SHELL ? 1 : -1,
        Features.signedArea(features.x(), features.y(), from, to) < 0 ? -1 : 1,
        Arrays.copyOfRange(features.x(), from, to),
        Arrays.copyOfRange(features.y(), from, to),
        features.box(part),
        0);
  }

  /** What the rings have in a rectangle. Those that neither enter nor surround it are left out. */
  static List<ClippedRing> within(List<ClippedRing> rings, double[] rectangle) {
    List<ClippedRing> kept = new ArrayList<>();
    for (ClippedRing ring : rings) {
      ClippedRing clipped = ring.x == null ? ring : ring.within(rectangle);
      if (clipped != null) {
        kept.add(clipped);
      }
    }
    return kept;
  }

  private ClippedRing within(double[] to) {
    if (box[0] >= to[2] || box[1] >= to[3] || box[2] <= to[0] || box[3] <= to[1]) {
      return null;
    }
    if (box[0] > to[0] && box[1] > to[1] && box[2] < to[2] && box[3] < to[3]) {
      return this;
    }
    double[][] ring = {x, y};
    for (int side = 0; side < 4; side++) {
      if (side < 2 ? box[side] < to[side] : box[side] > to[side]) {
        ring = clip(ring, side % 2, to[side], side < 2 ? 1 : -1);
      }
    }
    int size = ring[0].length;
    if (hasInnerEdge(ring[0], ring[1], to)) {
      return new ClippedRing(
          set, polygon, sign, turn, ring[0], ring[1], Features.box(ring[0], ring[1], 0, size), 0);
    }
    double area = Features.signedArea(ring[0], ring[1], 0, size);
    int turns = turn * (int) Math.rint(area / ((to[2] - to[0]) * (to[3] - to[1])));
    return turns == 0 ? null : new ClippedRing(set, polygon, sign, turn, null, null, null, turns);
  }

  private static boolean hasInnerEdge(double[] x, double[] y, double[] box) {
    for (int i = 0, j = x.length - 1; i < x.length; j = i++) {
      boolean upright = x[i] == x[j] && (x[i] == box[0] || x[i] == box[2]);
      boolean level = y[i] == y[j] && (y[i] == box[1] || y[i] == box[3]);
      if (!upright && !level) {
        return true;
      }
    }
    return false;
  }

  /** Keeps what lies on one side of a line across an axis: above it if {@code side} is 1. */
  private static double[][] clip(double[][] ring, int axis, double line, int side) {
    double[] u = ring[axis];
    double[] v = ring[1 - axis];
    int size = 0;
    for (int i = 0, j = u.length - 1; i < u.length; j = i++) {
      boolean in = side * (u[i] - line) >= 0;
      size += (in ? 1 : 0) + (in != (side * (u[j] - line) >= 0) ? 1 : 0);
    }
    double[][] kept = new double[2][size];
    for (int i = 0, j = u.length - 1, n = 0; i < u.length; j = i++) {
      boolean in = side * (u[i] - line) >= 0;
      if (in != (side * (u[j] - line) >= 0)) {
        // From the kept end, so that two polygons that share an edge get the same point.
        int a = in ? i : j;
        int b = in ? j : i;
        kept[axis][n] = line;
        kept[1 - axis][n++] = v[a] + (v[b] - v[a]) * ((line - u[a]) / (u[b] - u[a]));
      }
      if (in) {
        kept[axis][n] = u[i];
        kept[1 - axis][n++] = v[i];
      }
    }
    return kept;
  }
}
