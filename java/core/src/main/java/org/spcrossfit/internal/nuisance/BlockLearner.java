package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.model.Curve;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.RowCurve;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.quadrature.Picks;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.support.Workers;

/**
 * The straight curve from any regression method. Thinned folds share their pixels, so a flexible
 * learner could memorise the target or the clusters; here each row's prediction comes from other
 * spatial blocks. The learner corrects an additive spline fit, and each correction is weighted by
 * how well it predicts out of block, so an overfitted learner does little harm.
 */
public final class BlockLearner {
  private static final int BLOCKS = 64;

  private final Likelihood likelihood;
  private final Regressor regressor;
  private final double[] anchor;
  private final BasisCurve spline;
  private final double[][] features;
  private final int[] active;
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
      Likelihood likelihood,
      Variables variables,
      Regressor regressor,
      double[] anchor,
      BasisCurve spline,
      Workers workers) {
    this.likelihood = likelihood;
    this.regressor = regressor;
    this.anchor = anchor;
    this.spline = spline;
    rows = likelihood.quadrature().rows();
    features = features(variables.all());
    active = IntStream.range(0, rows).filter(likelihood::active).toArray();
    double[] lambda = likelihood.intensity().values(anchor, spline, workers);
    rateResponse = new double[rows];
    rateWeight = new double[rows];
    for (int row : active) {
      int count = likelihood.all().counts()[row];
      double mean = likelihood.quadrature().weight()[row] * lambda[row];
      rateWeight[row] = count + RateCorrection.BACKGROUND * mean;
      rateResponse[row] = count == 0 ? 0 : count / rateWeight[row];
    }
  }

  /** The columns that a learner sees; a factor is one indicator for each level. */
  public static double[][] features(List<Design.Column> columns) {
    return columns.stream().flatMap(column -> indicators(column).stream()).toArray(double[][]::new);
  }

  private static List<double[]> indicators(Design.Column column) {
    if (!column.isFactor()) {
      return List.of(column.values());
    }
    return IntStream.range(0, column.levels().size())
        .mapToObj(level -> Arrays.stream(column.values()).map(z -> z == level ? 1 : 0).toArray())
        .toList();
  }

  /** The regression on all rows, which predicts at new places. */
  public RateCorrection correction(Calibrated mean) {
    return new RateCorrection(
        train(Regressor.Task.RATE, active, rateResponse, rateWeight), mean.shift, mean.weight);
  }

  /** The curve from one random split of the blocks into groups. */
  public Calibrated curve(int groups, UniformRandomProvider random, Workers workers) {
    int[] group = groups(groups, random);
    double[] logRatio = outOfBlock(Regressor.Task.RATE, rateResponse, rateWeight, group, workers);
    Arrays.setAll(logRatio, row -> RateCorrection.logRatio(logRatio[row]));
    double[] calibration = calibrate(logRatio, workers);
    int p = anchor.length;
    double[] eta = new double[rows];
    double[] weight = new double[rows];
    double[][] slopes = new double[p][rows];
    double[][] rest = new double[p][rows];
    likelihood
        .intensity()
        .each(
            anchor,
            corrected(logRatio, calibration),
            workers,
            block -> {
              likelihood.score(likelihood.all(), block);
              spline.slope(block);
              block.followSlope();
              for (int i = 0, row = block.from; i < block.size; i++, row++) {
                double dEta = block.dEta[i];
                eta[row] = block.eta[i];
                weight[row] = block.information[i] * dEta * dEta;
                for (int j = 0; j < p; j++) {
                  slopes[j][row] = block.slope[j][i];
                  rest[j][row] = weight[row] > 0 ? block.dTheta[j][i] / dEta : 0;
                }
              }
            });
    for (int j = 0; j < p; j++) {
      slopes[j] = Matrices.plus(slopes[j], -1, explained(rest[j], weight, group, workers));
    }
    return new Calibrated(new RowCurve(eta, slopes), calibration[0], calibration[1]);
  }

  private int[] groups(int count, UniformRandomProvider random) {
    double[] box = likelihood.quadrature().window().box();
    double width = box[2] - box[0];
    double height = box[3] - box[1];
    int blocks = Math.max(BLOCKS, 4 * count);
    int across =
        (int) Math.max(1, Math.min(blocks, Math.round(Math.sqrt(blocks * width / height))));
    int up = (blocks + across - 1) / across;
    Sites sites = likelihood.quadrature().sites();
    int[] block = new int[rows];
    for (int row : active) {
      block[row] =
          cut((sites.x(row) - box[0]) / width, across)
              + across * cut((sites.y(row) - box[1]) / height, up);
    }
    int[] used = Arrays.stream(active).map(row -> block[row]).distinct().sorted().toArray();
    if (used.length < count) {
      throw input(
          "The window has only %d spatial blocks for %d folds. Use fewer folds or finer rasters.",
          used.length, count);
    }
    ArraySampler.shuffle(random, used);
    int[] groupOf = new int[across * up];
    for (int i = 0; i < used.length; i++) {
      groupOf[used[i]] = i % count;
    }
    return Arrays.stream(block).map(b -> groupOf[b]).toArray();
  }

  /** The small shift keeps a pixel centre on a block's edge on one side despite rounding. */
  private static int cut(double share, int parts) {
    return Math.max(0, Math.min(parts - 1, (int) (share * parts + 1e-6)));
  }

  private double[] outOfBlock(
      Regressor.Task task, double[] response, double[] weight, int[] group, Workers workers) {
    double[] predicted = new double[rows];
    for (int g : Arrays.stream(active).map(row -> group[row]).distinct().sorted().toArray()) {
      workers.checkpoint();
      int[] others = Arrays.stream(active).filter(row -> group[row] != g).toArray();
      int[] held = Arrays.stream(active).filter(row -> group[row] == g).toArray();
      double[] values = RateCorrection.predict(train(task, others, response, weight), at(held));
      for (int i = 0; i < held.length; i++) {
        predicted[held[i]] = values[i];
      }
    }
    return predicted;
  }

  private Regressor.Fitted train(
      Regressor.Task task, int[] candidates, double[] response, double[] weight) {
    int[] chosen = Arrays.stream(candidates).filter(row -> weight[row] > 0).toArray();
    double mean = Arrays.stream(Picks.of(weight, chosen)).average().orElse(1);
    double[] scaled = Arrays.stream(chosen).mapToDouble(row -> weight[row] / mean).toArray();
    return regressor.fit(task, at(chosen), Picks.of(response, chosen), scaled);
  }

  private double[][] at(int[] chosen) {
    return Arrays.stream(features).map(column -> Picks.of(column, chosen)).toArray(double[][]::new);
  }

  private Curve corrected(double[] logRatio, double[] calibration) {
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
                  Moments.weigh(block);
                  for (int i = 0; i < block.size; i++) {
                    double x = logRatio[block.from + i];
                    into[1] += block.residual[i];
                    into[2] += block.residual[i] * x;
                    into[3] += block.information[i];
                    into[4] += block.information[i] * x;
                    into[5] += block.information[i] * x * x;
                  }
                });
    return new Scoring.Quadratic(
        sums[0],
        new double[] {sums[1], sums[2]},
        new DMatrixRMaj(new double[][] {{sums[3], sums[4]}, {sums[4], sums[5]}}));
  }

  /** The part of a target that the learner predicts out of block, calibrated by least squares. */
  private double[] explained(double[] target, double[] weight, int[] group, Workers workers) {
    double total = Arrays.stream(weight).sum();
    double mean = Matrices.dot(target, weight) / total;
    double[] centred = Arrays.stream(target).map(value -> value - mean).toArray();
    double deviation = Math.sqrt(moment(centred, centred, weight) / total);
    // Positive and on a unit scale, so that a learner with a Poisson loss takes it too.
    double low = Arrays.stream(centred).min().orElse(0);
    double[] response =
        Arrays.stream(centred).map(value -> 1 + (value - low) / deviation).toArray();
    double[] predicted = outOfBlock(Regressor.Task.TARGET, response, weight, group, workers);
    double centre = Matrices.dot(predicted, weight) / total;
    Arrays.setAll(predicted, row -> predicted[row] - centre);
    double gain =
        Math.max(0, moment(predicted, centred, weight))
            / (moment(predicted, predicted, weight) + 1e-9 * total);
    return Arrays.stream(predicted).map(value -> mean + gain * value).toArray();
  }

  private static double moment(double[] a, double[] b, double[] weight) {
    double sum = 0;
    for (int row = 0; row < weight.length; row++) {
      sum += a[row] * b[row] * weight[row];
    }
    return sum;
  }
}
