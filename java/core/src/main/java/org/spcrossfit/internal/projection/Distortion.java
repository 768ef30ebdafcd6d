package org.spcrossfit.internal.projection;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * What steps along a system's axes truly measure, at nodes over a box. It is found by taking small
 * ones.
 */
final class Distortion {
  /** The step, as a share of the box. */
  private static final double STEP = 1e-5;

  /**
   * In square metres for a step of 1: the squared lengths along x and y, and their inner product.
   */
  private final double[] xx;

  private final double[] yy;
  private final double[] xy;

  /** {@code side} is odd, so that a node lies at the middle. */
  Distortion(Systems systems, Crs system, double[] box, int side) {
    double[][] nodes = NodeTable.nodes(box, side);
    int n = side * side;
    double dx = STEP * (box[2] - box[0]);
    double dy = STEP * (box[3] - box[1]);
    double[] x = new double[3 * n];
    double[] y = new double[3 * n];
    for (int k = 0; k < 3 * n; k++) {
      // Steps lead inward, since beyond the box there may be no globe.
      int node = k % n;
      x[k] = nodes[0][node] + (k / n != 1 ? 0 : node % side == side - 1 ? -dx : dx);
      y[k] = nodes[1][node] + (k / n != 2 ? 0 : node / side == side - 1 ? -dy : dy);
    }
    double[][] points = Globe.cartesian(systems.project(system, Crs.DEGREES, x, y));
    xx = new double[n];
    yy = new double[n];
    xy = new double[n];
    for (int k = 0; k < n; k++) {
      for (double[] axis : points) {
        double across = (axis[n + k] - axis[k]) / dx;
        double up = (axis[2 * n + k] - axis[k]) / dy;
        xx[k] += across * across;
        yy[k] += up * up;
        xy[k] += across * up;
      }
    }
  }

  /**
   * The metres in a step of 1 along x, and along y, at the middle. NaN if that is off the globe.
   */
  double[] middleSteps() {
    return new double[] {Math.sqrt(xx[xx.length / 2]), Math.sqrt(yy[yy.length / 2])};
  }

  /** True over supposed area at each node, if steps are supposed to be these many metres. */
  double[] areas(double[] steps) {
    double[] areas = new double[xx.length];
    Arrays.setAll(
        areas, k -> Math.sqrt(Math.max(0, xx[k] * yy[k] - xy[k] * xy[k])) / (steps[0] * steps[1]));
    return areas;
  }

  DoubleSummaryStatistics areaRange(double[] steps) {
    return Arrays.stream(areas(steps)).filter(Double::isFinite).summaryStatistics();
  }

  /** The largest share by which a true distance in any direction differs from the supposed one. */
  double distanceError(double[] steps) {
    double worst = 0;
    for (int k = 0; k < xx.length; k++) {
      double a = xx[k] / (steps[0] * steps[0]);
      double b = yy[k] / (steps[1] * steps[1]);
      double spread = Math.hypot((a - b) / 2, xy[k] / (steps[0] * steps[1]));
      double error =
          Math.max(
              Math.sqrt((a + b) / 2 + spread) - 1,
              1 - Math.sqrt(Math.max(0, (a + b) / 2 - spread)));
      worst = error > worst ? error : worst;
    }
    return worst;
  }
}
