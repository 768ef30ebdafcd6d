package org.spcrossfit.internal.model;

import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.model.Scoring.Quadratic;
import org.spcrossfit.internal.support.Workers;

/**
 * The objective as a function of θ alone, with each sample's nuisance following its own curve.
 *
 * @param anchor the θ at which the curves have their levels
 */
@SuppressWarnings("ArrayRecordComponent")
public record Profile(Likelihood likelihood, double[] anchor, List<HeldOut> parts) {
  /** Events, and a curve that was fitted without them. */
  public record HeldOut(Sample sample, NuisanceCurve curve) {}

  /** All events along one curve. */
  public static Profile whole(Likelihood likelihood, double[] anchor, NuisanceCurve curve) {
    return new Profile(likelihood, anchor, List.of(new HeldOut(likelihood.all(), curve)));
  }

  public Scoring.Solution maximise(double tolerance, Workers workers) {
    return Scoring.maximise(
        theta -> at(theta, workers),
        anchor,
        Scoring.Penalty.NONE,
        tolerance,
        likelihood.maxIterations());
  }

  public Quadratic at(double[] theta, Workers workers) {
    int p = theta.length;
    double[] sums =
        sum(
            theta,
            1 + p + p * p,
            workers,
            (sample, block, into) -> {
              into[0] += likelihood.score(sample, block);
              block.addThetaMoments(into, 1, 1 + p);
            });
    return new Quadratic(
        sums[0], Arrays.copyOfRange(sums, 1, 1 + p), Matrices.symmetric(sums, 1 + p, p));
  }

  /** Work on a block of one part, whose {@link Block#dTheta} is the efficient covariate. */
  @FunctionalInterface
  public interface PartSum {
    void add(Sample sample, Block block, double[] sums);
  }

  /** Sums over every part and row. */
  public double[] sum(double[] theta, int length, Workers workers, PartSum work) {
    double[] total = new double[length];
    for (HeldOut part : parts) {
      RowIntensity.BlockSum alongCurve =
          (block, sums) -> {
            block.followSlope();
            work.add(part.sample(), block, sums);
          };
      NuisanceCurve moved = part.curve().moved(anchor, theta);
      total =
          Matrices.plus(
              total, 1, likelihood.intensity().sum(theta, moved, length, workers, alongCurve));
    }
    return total;
  }
}
