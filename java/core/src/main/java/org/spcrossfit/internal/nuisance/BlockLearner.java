package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.RowCurve;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Workers;

/**
 * The nuisance curve from any regression method. Thinned folds share their pixels, so a flexible
 * learner could memorise the clusters; here each row's prediction comes from other spatial blocks.
 * The learner corrects an additive spline fit, and the correction is weighted by how well it
 * predicts out of block, so an overfitted learner does little harm.
 */
public final class BlockLearner {
  private final Likelihood likelihood;
  private final RowRegression regression;
  private final double[] anchor;
  private final BasisCurve spline;
  private final double[] rateResponse;
  private final double[] rateWeight;
  private final int rows;

  /** A learned curve, with the calibration of its level. */
  public record Calibrated(RowCurve curve, double shift, double weight) {
    /** This mean of {@code count} curves, with one more. */
    public Calibrated including(Calibrated other, int count) {
      double share = 1.0 / (count + 1);
      return new Calibrated(
          curve.towards(other.curve, share),
          shift + share * (other.shift - shift),
          weight + share * (other.weight - weight));
    }
  }

  /**
   * {@code spline} has its level at {@code anchor}, and the least favourable direction as slope.
   */
  public BlockLearner(
      RowRegression regression, double[] anchor, BasisCurve spline, Workers workers) {
    this.likelihood = regression.likelihood();
    this.regression = regression;
    this.anchor = anchor;
    this.spline = spline;
    rows = likelihood.quadrature().rows();

    double[] lambda = likelihood.intensity().values(anchor, spline, workers);
    rateResponse = new double[rows];
    rateWeight = new double[rows];
    for (int row = 0; row < rows; row++) {
      int count = likelihood.all().counts()[row];
      double weight = likelihood.quadrature().weight()[row];
      double mean = weight > 0 ? weight * lambda[row] : 0;
      rateWeight[row] = count + RateCorrection.BACKGROUND * mean;
      rateResponse[row] = count == 0 ? 0 : count / rateWeight[row];
    }
  }

  /** The regression on all rows, which predicts at new places. */
  public RateCorrection correction(Calibrated mean) {
    return new RateCorrection(
        regression.train(Regressor.Task.RATE, rateResponse, rateWeight), mean.shift, mean.weight);
  }

  /** The curve from one random split of the blocks into groups. */
  public Calibrated curve(int groups, UniformRandomProvider random, Workers workers) {
    int[] group = regression.groups(groups, random);
    double[] logRatio =
        regression.outOfBlock(Regressor.Task.RATE, rateResponse, rateWeight, group, workers);
    Arrays.setAll(logRatio, row -> RateCorrection.logRatio(logRatio[row]));
    double[] calibration = calibrate(logRatio, workers);
    double[] eta = RowCurve.of(corrected(logRatio, calibration), rows, 0, workers).eta();
    double[][] slopes = RowCurve.of(spline, rows, anchor.length, workers).slopes();
    return new Calibrated(new RowCurve(eta, slopes), calibration[0], calibration[1]);
  }

  private NuisanceCurve corrected(double[] logRatio, double[] calibration) {
    return block -> {
      spline.level(block);
      for (int i = 0; i < block.size; i++) {
        block.eta[i] += calibration[0] + calibration[1] * logRatio[block.from + i];
      }
    };
  }

  /** The shift and weight of the correction by maximum likelihood; none if it predicts nothing. */
  private double[] calibrate(double[] logRatio, Workers workers) {
    double[] best =
        Scoring.maximise(
                calibration -> calibrationModel(logRatio, calibration, workers),
                new double[2],
                (x, local, decrement) -> new double[] {0, 1e-6 * local.information().get(0, 0)},
                1e-6,
                likelihood.maxIterations())
            .x();
    return best[1] > 0 ? best : new double[2];
  }

  private Scoring.Quadratic calibrationModel(
      double[] logRatio, double[] calibration, Workers workers) {
    double[] sums =
        likelihood
            .intensity()
            .sum(
                anchor,
                corrected(logRatio, calibration),
                6,
                workers,
                (block, into) -> {
                  into[0] += likelihood.score(likelihood.all(), block);
                  double[] shift = block.dEta.clone();
                  double[] scaled = new double[block.size];
                  Arrays.setAll(scaled, i -> shift[i] * logRatio[block.from + i]);
                  block.centre(shift);
                  block.centre(scaled);
                  for (int i = 0; i < block.size; i++) {
                    into[1] += block.residual[i] * shift[i];
                    into[2] += block.residual[i] * scaled[i];
                    into[3] += block.information[i] * shift[i] * shift[i];
                    into[4] += block.information[i] * shift[i] * scaled[i];
                    into[5] += block.information[i] * scaled[i] * scaled[i];
                  }
                });
    return new Scoring.Quadratic(
        sums[0],
        new double[] {sums[1], sums[2]},
        new DMatrixRMaj(new double[][] {{sums[3], sums[4]}, {sums[4], sums[5]}}));
  }
}
