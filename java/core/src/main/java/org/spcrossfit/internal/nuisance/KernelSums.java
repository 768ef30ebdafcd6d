package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import org.spcrossfit.internal.model.Block;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Workers;

/**
 * The sums from which a kernel estimate of the nuisance is one division away.
 *
 * <p>One step of local scoring, binned in z. The kernel-weighted score is zero at numerator /
 * denominator, which is exp η when λ is linear in exp η, and otherwise η. In the log-linear Poisson
 * case the two sums are the event counts and the exposure, so one step is the closed form.
 *
 * @param events Σ of the weights that events have in the numerator
 * @param squares Σ of the squares of those weights
 * @param information Σ of the information on η
 * @param cross for each parameter, the sum that gives the curve's slope
 * @param coupling for each type but the controls, the information that other types' η shares with
 *     its own; empty unless there are several
 */
@SuppressWarnings("ArrayRecordComponent")
record KernelSums(
    double[] numerator,
    double[] denominator,
    double[] events,
    double[] squares,
    double[] information,
    double[][] cross,
    double[][] coupling) {

  static KernelSums of(
      Likelihood likelihood,
      Sample sample,
      double[] theta,
      NuisanceCurve curve,
      Basis bins,
      boolean exponential,
      Workers workers) {
    int size = bins.size();
    int p = theta.length;
    int others = bins.types() > 2 ? bins.types() - 1 : 0;
    double[] sums =
        likelihood
            .intensity()
            .sum(
                theta,
                curve,
                (5 + p + others) * size,
                workers,
                (block, into) -> {
                  if (!Double.isFinite(likelihood.score(sample, block))) {
                    throw Scoring.notPositive();
                  }
                  addEvents(likelihood, sample, block, bins, into);
                  Moments.weigh(block);
                  bins.addTransposed(block, into, 4 * size, block.information);
                  for (int type = 1; type <= others; type++) {
                    addCoupling(block, type, bins, into, (4 + p + type) * size);
                  }
                  for (int i = 0; i < block.size; i++) {
                    block.residual[i] += block.information[i] * (exponential ? 1 : block.eta[i]);
                    double scale = exponential ? Math.exp(-block.eta[i]) : 1;
                    block.information[i] *= scale;
                    for (double[] cross : block.dTheta) {
                      cross[i] *= scale;
                    }
                  }
                  bins.addTransposed(block, into, 0, block.residual, block.information);
                  bins.addTransposed(block, into, 5 * size, block.dTheta);
                });
    double[][] parts = new double[5 + p + others][];
    Arrays.setAll(parts, j -> Arrays.copyOfRange(sums, j * size, (j + 1) * size));
    return new KernelSums(
        parts[0],
        parts[1],
        parts[2],
        parts[3],
        parts[4],
        Arrays.copyOfRange(parts, 5, 5 + p),
        Arrays.copyOfRange(parts, 5 + p, parts.length));
  }

  private static void addCoupling(Block block, int type, Basis bins, double[] into, int at) {
    for (int i = 0; i < block.size; i++) {
      int partner = i - i % block.types + type;
      if (partner != i) {
        bins.addRow(block.from + i, block.coupling[i] * block.coupling[partner], into, at);
      }
    }
  }

  private static void addEvents(
      Likelihood likelihood, Sample sample, Block block, Basis bins, double[] into) {
    for (int i = 0, row = block.from; i < block.size; i++, row++) {
      int count = sample.counts()[row];
      if (count > 0) {
        double weight =
            block.dEta[i]
                * (block.types > 1
                    ? 1 - block.chance[i]
                    : likelihood.damping(row, Math.exp(block.logIntensity[i])));
        bins.addRow(row, count * weight, into, 2 * bins.size());
        bins.addRow(row, count * weight * weight, into, 3 * bins.size());
      }
    }
  }
}
