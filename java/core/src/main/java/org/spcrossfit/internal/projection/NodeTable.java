package org.spcrossfit.internal.projection;

import java.util.Arrays;

/**
 * A smooth function on a box, interpolated between its values at a square array of nodes.
 *
 * @param values at the places of {@link #nodes}
 */
@SuppressWarnings("ArrayRecordComponent")
record NodeTable(double[] box, int side, double[] values) {
  /** Gives {x, y} of {@code side} by {@code side} nodes from corner to corner, along x first. */
  static double[][] nodes(double[] box, int side) {
    double[][] nodes = new double[2][side * side];
    Arrays.setAll(nodes[0], k -> box[0] + (box[2] - box[0]) * (k % side) / (side - 1));
    Arrays.setAll(nodes[1], k -> box[1] + (box[3] - box[1]) * Math.floorDiv(k, side) / (side - 1));
    return nodes;
  }

  double at(double x, double y) {
    double u = (x - box[0]) / (box[2] - box[0]) * (side - 1);
    double v = (y - box[1]) / (box[3] - box[1]) * (side - 1);
    int i = Math.max(0, Math.min(side - 2, (int) u));
    int j = Math.max(0, Math.min(side - 2, (int) v));
    int k = j * side + i;
    double south = values[k] + (u - i) * (values[k + 1] - values[k]);
    double north = values[k + side] + (u - i) * (values[k + side + 1] - values[k + side]);
    return south + (v - j) * (north - south);
  }
}
