package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.model.Scoring.Quadratic;
import org.spcrossfit.internal.support.Workers;

/**
 * Gives each fold's gradient and curvature cheaply, from those of all events.
 *
 * <p>Any sample's local model in η at one fit, without a pass over all rows. The objective is
 * linear in the counts and the share, so it is that share of the whole, corrected on the events'
 * rows.
 */
final class SampleModels {
  private final Basis basis;
  private final Roughness roughness;
  private final DMatrixRMaj gram;
  private final int[] allCounts;
  private final int[] rows;

  /** What one more event on each of those rows adds to the objective, and to its slope in η. */
  private final double[] eventValue;

  private final double[] eventSlope;

  /** The objective for all events, and then its score. */
  private final double[] whole;

  /** {@code gram} is the curvature for all events; a sample's is expected to be its share. */
  SampleModels(
      Likelihood likelihood,
      double[] theta,
      BasisCurve curve,
      Roughness roughness,
      DMatrixRMaj gram,
      Workers workers) {
    this.basis = curve.basis();
    this.roughness = roughness;
    this.gram = gram;
    allCounts = likelihood.all().counts();
    rows = IntStream.range(0, allCounts.length).filter(row -> allCounts[row] > 0).toArray();
    eventValue = new double[rows.length];
    eventSlope = new double[rows.length];
    whole =
        likelihood
            .intensity()
            .sum(
                theta,
                curve,
                1 + basis.size(),
                workers,
                (block, into) -> {
                  int found = Arrays.binarySearch(rows, block.from);
                  int end = block.from + block.size;
                  for (int e = found < 0 ? ~found : found; e < rows.length && rows[e] < end; e++) {
                    int i = rows[e] - block.from;
                    double damping = likelihood.damping(rows[e], Math.exp(block.logIntensity[i]));
                    eventValue[e] = block.logIntensity[i] + Math.log(damping);
                    eventSlope[e] = damping * block.dEta[i];
                  }
                  into[0] += likelihood.score(likelihood.all(), block);
                  Moments.weigh(block);
                  basis.addTransposed(block, into, 1, block.residual);
                });
  }

  /** In the coordinates of the penalty. */
  Quadratic of(Sample sample) {
    double[] sums = Arrays.stream(whole).map(sum -> sample.share() * sum).toArray();
    for (int e = 0; e < rows.length; e++) {
      double excess = sample.counts()[rows[e]] - sample.share() * allCounts[rows[e]];
      sums[0] += excess * eventValue[e];
      basis.addRow(rows[e], excess * eventSlope[e], sums, 1);
    }
    DMatrixRMaj curvature = gram.copy();
    CommonOps_DDRM.scale(sample.share(), curvature);
    return new Quadratic(
        sums[0], roughness.rotate(Arrays.copyOfRange(sums, 1, sums.length)), curvature);
  }
}
