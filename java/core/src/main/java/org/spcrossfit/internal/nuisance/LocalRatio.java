package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.support.Chosen;

/**
 * Divides one kernel-smoothed sum by another, safely.
 *
 * <p>Kernel averages: smoothed sums over a smoothed denominator. A higher-order kernel has negative
 * weights, so a node falls back to the second-order kernel where those weights have taken more than
 * half of the denominator, or of a count.
 */
final class LocalRatio {
  private final KernelWindow plain;
  private final KernelWindow higher;
  private final boolean[] usesHigher;
  private final double[] denominator;
  private final double total;

  /** {@code counts} is a numerator that must stay positive, or null. */
  LocalRatio(
      List<BinAxis> axes,
      Learner.Kernel learner,
      double[] bandwidth,
      double[] binned,
      double[] counts) {
    plain = new KernelWindow(axes, Chosen.kernel(learner), 2, bandwidth);
    denominator = plain.smooth(binned);
    total = Arrays.stream(binned).sum();
    usesHigher = new boolean[binned.length];
    if (learner.order() == 2) {
      higher = null;
      return;
    }
    higher = new KernelWindow(axes, Chosen.kernel(learner), learner.order(), bandwidth);
    double[] sharp = higher.smooth(binned);
    double[] plainCounts = counts == null ? denominator : plain.smooth(counts);
    double[] sharpCounts = counts == null ? sharp : higher.smooth(counts);
    // Both kernels are 1 at the centre, so the higher one has the smaller integral.
    double least = 0.5 * Math.pow(relativeIntegral(learner), axes.size());
    for (int g = 0; g < sharp.length; g++) {
      usesHigher[g] = sharp[g] > least * denominator[g] && sharpCounts[g] > least * plainCounts[g];
      denominator[g] = usesHigher[g] ? sharp[g] : denominator[g];
    }
  }

  private static double relativeIntegral(Learner.Kernel learner) {
    double sharp = 0;
    double plain = 0;
    for (int i = 0; i < 250; i++) {
      sharp += KernelWindow.weight(Chosen.kernel(learner), learner.order(), (i + 0.5) / 50);
      plain += KernelWindow.weight(Chosen.kernel(learner), 2, (i + 0.5) / 50);
    }
    return sharp / plain;
  }

  double[] denominator() {
    return denominator;
  }

  /** Whether a node's kernel reaches no row at all. */
  boolean empty(int node) {
    return !(denominator[node] > 1e-14 * total);
  }

  /** The local average at each node; the overall one where the kernel reaches nothing. */
  double[] of(double[] binned) {
    double[] sums = plain.smooth(binned);
    double[] sharp = higher == null ? sums : higher.smooth(binned);
    double overall = Arrays.stream(binned).sum() / total;
    double[] ratio = new double[sums.length];
    Arrays.setAll(
        ratio, g -> empty(g) ? overall : (usesHigher[g] ? sharp[g] : sums[g]) / denominator[g]);
    return ratio;
  }

  /** The transpose of {@link #of}: how a contrast of the averages responds to each bin. */
  double[] response(double[] contrast) {
    double[] forPlain = new double[contrast.length];
    double[] forHigher = new double[contrast.length];
    for (int g = 0; g < contrast.length; g++) {
      (usesHigher[g] ? forHigher : forPlain)[g] = empty(g) ? 0 : contrast[g] / denominator[g];
    }
    double[] response = plain.smooth(forPlain);
    double[] sharp = higher == null ? forHigher : higher.smooth(forHigher);
    Arrays.setAll(response, g -> response[g] + sharp[g]);
    return response;
  }
}
