package org.spcrossfit.internal.nuisance;

import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.choice.KernelShape;
import org.spcrossfit.internal.support.Chosen;

/** A product kernel on the nodes of some bin axes. Its scale is arbitrary: only ratios are used. */
final class KernelWindow {
  private static final double GAUSSIAN_REACH = 5;

  private final List<BinAxis> axes;

  /** For each axis, the weights at 0, 1, 2, ... nodes from the centre. */
  private final double[][] taps;

  KernelWindow(List<BinAxis> axes, KernelShape kernel, int order, double[] bandwidth) {
    this.axes = axes;
    taps = new double[axes.size()][];
    for (int d = 0; d < taps.length; d++) {
      BinAxis axis = axes.get(d);
      double step = axis.step() / bandwidth[d];
      double reach = (kernel == KernelShape.GAUSSIAN ? GAUSSIAN_REACH : 1) / step;
      int most = axis.cyclic() ? (axis.size() - 1) / 2 : axis.size() - 1;
      taps[d] = new double[1 + (int) Math.min(most, reach)];
      for (int k = 0; k < taps[d].length; k++) {
        taps[d][k] = weight(kernel, order, k * step);
      }
    }
  }

  /** The second-order kernel times the even polynomial that cancels its moments below the order. */
  static double weight(KernelShape kernel, int order, double u) {
    double s = u * u;
    double inside = Math.max(0, 1 - s);
    return switch (kernel) {
      case GAUSSIAN ->
          Math.exp(-s / 2) * (order == 2 ? 1 : order == 4 ? 1 - s / 3 : 1 - 2 * s / 3 + s * s / 15);
      case EPANECHNIKOV ->
          inside * (order == 2 ? 1 : order == 4 ? 1 - 7 * s / 3 : 1 - 6 * s + 33 * s * s / 5);
      case BIWEIGHT ->
          inside
              * inside
              * (order == 2 ? 1 : order == 4 ? 1 - 3 * s : 1 - 22 * s / 3 + 143 * s * s / 15);
    };
  }

  /** The bandwidth that gives the second-order kernel a standard deviation of 1. */
  static double unitBandwidth(Learner.Kernel learner) {
    return switch (Chosen.kernel(learner)) {
      case GAUSSIAN -> 1;
      case EPANECHNIKOV -> Math.sqrt(5);
      case BIWEIGHT -> Math.sqrt(7);
    };
  }

  /** The kernel-weighted sums at the nodes. The weight at the centre is 1. */
  double[] smooth(double[] binned) {
    double[] current = binned;
    int stride = 1;
    for (int d = 0; d < taps.length; d++) {
      double[] next = new double[current.length];
      int line = stride * axes.get(d).size();
      for (int start = 0; start < current.length; start += line) {
        for (int k = 1 - taps[d].length; k < taps[d].length; k++) {
          double tap = taps[d][Math.abs(k)];
          int shift = Math.abs(k) * stride;
          int near = k < 0 ? start : start + shift;
          int far = k < 0 ? start + shift : start;
          add(next, near, tap, current, far, line - shift);
          if (axes.get(d).cyclic()) {
            int tail = start + line - shift;
            add(next, k < 0 ? tail : start, tap, current, k < 0 ? start : tail, shift);
          }
        }
      }
      current = next;
      stride = line;
    }
    return current;
  }

  private static void add(double[] to, int at, double tap, double[] from, int source, int count) {
    for (int i = 0; i < count; i++) {
      to[at + i] += tap * from[source + i];
    }
  }
}
