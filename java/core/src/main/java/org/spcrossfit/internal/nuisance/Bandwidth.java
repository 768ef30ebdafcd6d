package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Chooses the kernel's width when the user gives none.
 *
 * <p>The default bandwidths, as multiples of each variable's standard deviation. η and each
 * target's mean given z are cross-validated apart. The direction ν takes the least of them. Both
 * are then shrunk by n^(-1/20): θ's bias is the product of their biases, and their noise hardly
 * reaches it.
 */
final class Bandwidth {
  private static final double RATIO = Math.pow(2, -1.0 / 3);
  private static final double WIDEST = 2;
  private static final int MOST_CANDIDATES = 24;

  private final List<BinAxis> axes;
  private final Learner.Kernel learner;
  private final KernelSums rate;
  private final KernelSums linear;
  private final boolean exponential;

  /** {@code rate} holds the sums on η's own scale, and {@code linear} those for the direction. */
  Bandwidth(
      List<BinAxis> axes,
      Learner.Kernel learner,
      KernelSums rate,
      KernelSums linear,
      boolean exponential) {
    this.axes = axes;
    this.learner = learner;
    this.rate = rate;
    this.linear = linear;
    this.exponential = exponential;
  }

  /**
   * Each target's variance given z, for one event. The events of a pixel share their y, so they are
   * left out together; otherwise a crowded raster would be memorised pixel by pixel.
   */
  static double[] targetVariance(
      Likelihood likelihood, double[] theta, NuisanceCurve direction, Workers workers) {
    Quadrature quadrature = likelihood.quadrature();
    int p = theta.length;
    double[][] weighted = new double[p][quadrature.rows()];
    double[] sums =
        Profile.whole(likelihood, theta, direction)
            .sum(
                theta,
                1 + p,
                workers,
                (sample, block, into) -> {
                  likelihood.score(sample, block);
                  for (int i = 0; i < block.size; i++) {
                    into[p] += block.information[i] * block.dEta[i] * block.dEta[i];
                    for (int j = 0; j < p; j++) {
                      weighted[j][block.from + i] = block.information[i] * block.dTheta[j][i];
                      into[j] += weighted[j][block.from + i] * block.dTheta[j][i];
                    }
                  }
                });
    double[] variance = new double[p];
    for (int j = 0; j < p; j++) {
      int types = quadrature.types();
      double[] byPixel = new double[quadrature.pixels() * types];
      for (int row = 0; row < quadrature.rows(); row++) {
        // The controls' row only mirrors the others.
        byPixel[quadrature.pixel(row) * types + row % types] +=
            types > 1 && row % types == 0 ? 0 : weighted[j][row];
      }
      variance[j] = (sums[j] + Matrices.dot(byPixel, byPixel)) / sums[p];
    }
    return variance;
  }

  /** η's bandwidths and then ν's; {@code variance} is that of {@link #targetVariance}. */
  double[] choose(double[] variance, int events, Workers workers) {
    double[] spread = spread();
    double unit = KernelWindow.unitBandwidth(learner);
    // A kernel narrower than a bin cannot be represented.
    double narrowest = 0;
    for (int d = 0; d < spread.length; d++) {
      narrowest = Math.max(narrowest, axes.get(d).step() / spread[d]);
    }
    double steps = Math.log(narrowest / WIDEST) / Math.log(RATIO);
    int count = (int) Math.max(1, Math.min(MOST_CANDIDATES, 1 + steps));
    List<double[]> candidates =
        workers.map(
            count,
            c ->
                Arrays.stream(spread).map(sd -> sd * unit * WIDEST * Math.pow(RATIO, c)).toArray());
    List<double[]> scores = workers.map(count, c -> scores(candidates.get(c), variance));
    int[] best = new int[1 + variance.length];
    for (int criterion = 0; criterion < best.length; criterion++) {
      for (int c = 1; c < count; c++) {
        if (scores.get(c)[criterion] > scores.get(best[criterion])[criterion]) {
          best[criterion] = c;
        }
      }
    }
    int chosen = Arrays.stream(best).max().orElseThrow();
    double least = narrowest;
    return IntStream.of(best[0], chosen)
        .mapToDouble(
            c -> Math.max(least, WIDEST * Math.pow(RATIO, c) * Math.pow(events, -1.0 / 20)))
        .flatMap(factor -> Arrays.stream(spread).map(sd -> sd * unit * factor))
        .toArray();
  }

  /** Each variable's standard deviation under the fitted intensity. */
  private double[] spread() {
    double[] weight = linear.denominator();
    double total = Arrays.stream(weight).sum();
    double[] spread = new double[axes.size()];
    int stride = 1;
    for (int d = 0; d < spread.length; d++) {
      double mean = 0;
      double square = 0;
      for (int g = 0; g < weight.length; g++) {
        double node = g / stride % axes.get(d).size();
        mean += weight[g] * node / total;
        square += weight[g] * node * node / total;
      }
      spread[d] = axes.get(d).step() * Math.sqrt(Math.max(1, square - mean * mean));
      stride *= axes.get(d).size();
    }
    return spread;
  }

  /** Leave-one-event-out scores, higher being better: for η, then for each target. */
  private double[] scores(double[] bandwidth, double[] variance) {
    double[] scores = new double[1 + variance.length];
    LocalRatio average = new LocalRatio(axes, learner, bandwidth, linear.denominator(), null);
    if (exponential) {
      scores[0] = likelihoodScore(bandwidth);
    } else {
      scores[0] =
          squaresScore(average, linear.numerator())
              - KernelSystem.freedom(average, linear.squares());
    }
    double freedom = KernelSystem.freedom(average, linear.denominator());
    for (int j = 0; j < variance.length; j++) {
      scores[1 + j] = squaresScore(average, linear.cross()[j]) - variance[j] * freedom;
    }
    return scores;
  }

  private double squaresScore(LocalRatio average, double[] binned) {
    double[] mean = average.of(binned);
    double score = 0;
    for (int g = 0; g < mean.length; g++) {
      score += mean[g] * (binned[g] - linear.denominator()[g] * mean[g] / 2);
    }
    return score;
  }

  private double likelihoodScore(double[] bandwidth) {
    LocalRatio ratio =
        new LocalRatio(axes, learner, bandwidth, rate.denominator(), rate.numerator());
    double[] raw = ratio.of(rate.numerator());
    double[] floor = KernelSmoother.floor(ratio, rate);
    double score = 0;
    for (int g = 0; g < raw.length; g++) {
      double value = Math.max(raw[g], floor[g]);
      score += rate.numerator()[g] * Math.log(value) - rate.denominator()[g] * value;
      if (rate.events()[g] > 0 && !ratio.empty(g)) {
        double own = rate.squares()[g] / rate.events()[g] / ratio.denominator()[g];
        score += rate.events()[g] * Math.log(Math.max(raw[g] - own, floor[g]) / value);
      }
    }
    return score;
  }
}
