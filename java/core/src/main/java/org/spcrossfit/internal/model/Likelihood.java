package org.spcrossfit.internal.model;

import org.spcrossfit.internal.quadrature.Quadrature;

/**
 * The objective on a scheme's rows: Σ log λ - Σ w λ, or the logistic loss where there are dummy
 * points. A sample's share scales the nodes and not λ, so the folds' scores add up to the whole.
 */
public final class Likelihood {
  private static final double FAR_FROM_UNDERFLOW = 1e-280;

  private final Quadrature quadrature;
  private final RowIntensity intensity;
  private final Sample all;
  private final int maxIterations;

  public Likelihood(Quadrature quadrature, RowIntensity intensity, int maxIterations) {
    this.quadrature = quadrature;
    this.intensity = intensity;
    this.maxIterations = maxIterations;
    all = Sample.all(quadrature);
  }

  private Likelihood(Likelihood whole, RowIntensity part) {
    quadrature = whole.quadrature;
    intensity = part;
    maxIterations = whole.maxIterations;
    all = whole.all;
  }

  /** The objective on one block of rows in every {@code stride}. */
  public Likelihood thinned(int stride) {
    return new Likelihood(
        this, new RowIntensity(intensity.rows(), link(), intensity.offset(), stride));
  }

  public Quadrature quadrature() {
    return quadrature;
  }

  public RowIntensity intensity() {
    return intensity;
  }

  public Link link() {
    return intensity.link();
  }

  public Sample all() {
    return all;
  }

  public int maxIterations() {
    return maxIterations;
  }

  public boolean logistic() {
    return quadrature.dummyDensity() != null;
  }

  /** Whether a row has weight or an event. The others take no part. */
  public boolean active(int row) {
    return quadrature.weight()[row] > 0 || all.counts()[row] > 0;
  }

  /** What multiplies ∂ log λ in the test function: ρ / (λ + ρ) with dummy points, else 1. */
  public double damping(int row, double lambda) {
    double[] rho = quadrature.dummyDensity();
    return rho == null || !active(row) ? 1 : rho[row] / (lambda + rho[row]);
  }

  /** Fills the block's residual and information, and returns its part of the objective. */
  public double score(Sample sample, Block block) {
    return logistic() ? logisticScore(sample, block) : poissonScore(sample, block);
  }

  /** As {@link #score}, with the residual n - wλ whatever the scheme. */
  public double poissonScore(Sample sample, Block block) {
    if (block.types > 1) {
      return typesScore(sample, block);
    }
    double[] weight = quadrature.weight();
    int[] counts = sample.counts();
    double share = sample.share();
    double total = 0;
    for (int i = 0, row = block.from; i < block.size; i++, row++) {
      double log = block.logIntensity[i];
      double mean = weight[row] > 0 ? share * weight[row] * Math.exp(log) : 0;
      block.information[i] = mean;
      block.residual[i] = counts[row] - mean;
      // An unused row may have no valid intensity; a used one makes the total NaN.
      total += (Double.isNaN(log) && counts[row] == 0 ? 0 : counts[row] * log) - mean;
    }
    return total;
  }

  /** An event that is not in the sample expects nothing on its rows. */
  private static double typesScore(Sample sample, Block block) {
    int[] counts = sample.counts();
    double total = 0;
    for (int first = 0; first < block.size; first += block.types) {
      int trials = 0;
      for (int i = first; i < first + block.types; i++) {
        trials += counts[block.from + i];
        total += counts[block.from + i] == 0 ? 0 : block.logIntensity[i];
      }
      for (int i = first; i < first + block.types; i++) {
        block.information[i] = trials == 0 ? 0 : block.chance[i];
        block.residual[i] = counts[block.from + i] - block.information[i];
      }
    }
    return total;
  }

  private double logisticScore(Sample sample, Block block) {
    double[] weight = quadrature.weight();
    double[] rho = quadrature.dummyDensity();
    int[] counts = sample.counts();
    double total = 0;
    double product = 1;
    for (int i = 0, row = block.from; i < block.size; i++, row++) {
      double trials = counts[row] + (weight[row] > 0 ? sample.share() : 0);
      if (trials == 0) {
        block.information[i] = 0;
        block.residual[i] = 0;
        continue;
      }
      double lambda = Math.exp(block.logIntensity[i]);
      double inverse = 1 / (lambda + rho[row]);
      double dummy = rho[row] * inverse;
      double expected = trials * (lambda * inverse);
      block.information[i] = expected * dummy;
      block.residual[i] = counts[row] - expected;
      // The dummy points' logarithms have one factor, so one logarithm serves many of them.
      if (counts[row] == 0 && product * dummy > FAR_FROM_UNDERFLOW) {
        product *= dummy;
      } else {
        total += counts[row] * block.logIntensity[i] + trials * Math.log(dummy);
      }
    }
    return total + sample.share() * Math.log(product);
  }
}
