package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.support.Workers;

/** The kernel smoother near a fit: local averages weighted by the fitted intensity. */
public final class KernelSystem implements Smoother.Linearised {
  private final KernelSums sums;
  private final LocalRatio ratio;
  private final LocalRatio directionRatio;

  /** {@code bandwidth} has η's for each axis, and then ν's. */
  public KernelSystem(
      Likelihood likelihood,
      double[] theta,
      NuisanceCurve fitted,
      Basis bins,
      Learner.Kernel learner,
      double[] bandwidth,
      Workers workers) {
    sums = KernelSums.of(likelihood, likelihood.all(), theta, fitted, bins, false, workers);
    List<BinAxis> axes = axes(bins);
    double[] forDirection = Arrays.copyOfRange(bandwidth, axes.size(), bandwidth.length);
    ratio = new LocalRatio(axes, learner, bandwidth, sums.denominator(), null);
    directionRatio = new LocalRatio(axes, learner, forDirection, sums.denominator(), null);
  }

  static List<BinAxis> axes(Basis bins) {
    return bins.terms().get(0).ofOneType().axes().stream().map(BinAxis.class::cast).toList();
  }

  static double[][] slopes(LocalRatio ratio, KernelSums sums) {
    return Arrays.stream(sums.cross())
        .map(cross -> Arrays.stream(ratio.of(cross)).map(mean -> -mean).toArray())
        .toArray(double[][]::new);
  }

  @Override
  public double[][] direction() {
    return Arrays.stream(slopes(directionRatio, sums))
        .map(slope -> jointly(directionRatio, slope, false))
        .toArray(double[][]::new);
  }

  /**
   * With several types, a change in one's η moves the others' chances. This turns changes that each
   * hold the others still into those that are made together, by a small system at each node.
   */
  private double[] jointly(LocalRatio average, double[] alone, boolean transposed) {
    int others = sums.coupling().length;
    if (others == 0) {
      return alone;
    }
    int nodes = alone.length / others;
    double[][] shared = Arrays.stream(sums.coupling()).map(average::of).toArray(double[][]::new);
    double[] together = alone.clone();
    DMatrixRMaj system = new DMatrixRMaj(others, others);
    DMatrixRMaj values = new DMatrixRMaj(others, 1);
    DMatrixRMaj solved = new DMatrixRMaj(others, 1);
    for (int node = 0; node < nodes; node++) {
      for (int k = 0; k < others; k++) {
        values.set(k, alone[k * nodes + node]);
        for (int l = 0; l < others; l++) {
          system.set(
              transposed ? l : k, transposed ? k : l, k == l ? 1 : -shared[l][k * nodes + node]);
        }
      }
      boolean regular = CommonOps_DDRM.solve(system, values, solved);
      for (int k = 0; regular && k < others; k++) {
        together[k * nodes + node] = solved.get(k);
      }
    }
    return together;
  }

  @Override
  public double freedom() {
    return freedom(ratio, sums.denominator());
  }

  /** The smoother's trace. */
  static double freedom(LocalRatio ratio, double[] binned) {
    double trace = 0;
    for (int g = 0; g < binned.length; g++) {
      trace += ratio.empty(g) ? 0 : binned[g] / ratio.denominator()[g];
    }
    return trace;
  }

  @Override
  public double[] response(double[] contrast) {
    return ratio.response(jointly(ratio, contrast, true));
  }

  /** A kernel's band is for the smoothed curve, and leaves the bias out. */
  @Override
  public double squaredBias(double[] contrast) {
    return 0;
  }
}
