package org.spcrossfit.internal.model;

/** Scratch space for a run of rows, small enough to stay in cache through one fused pass. */
public final class Block {
  static final int CAPACITY = 256;

  /** The first row; element i of each array belongs to row {@code from + i}. */
  public int from;

  public int size;
  public final double[] eta = new double[CAPACITY];
  public final double[] logIntensity = new double[CAPACITY];

  /** ∂ log λ / ∂η. */
  public final double[] dEta = new double[CAPACITY];

  /** ∂ log λ / ∂θ, by parameter. */
  public final double[][] dTheta;

  /** ∂η / ∂θ along a curve, by parameter. */
  public final double[][] slope;

  /** The objective's first derivative in log λ. */
  public final double[] residual = new double[CAPACITY];

  /** The objective's expected curvature in log λ. */
  public final double[] information = new double[CAPACITY];

  private final double[] weighted = new double[CAPACITY];

  Block(int parameters) {
    dTheta = new double[parameters][CAPACITY];
    slope = new double[parameters][CAPACITY];
  }

  /** Turns {@link #dTheta} into the derivative along the curve: the efficient covariate. */
  public void followSlope() {
    for (int j = 0; j < dTheta.length; j++) {
      double[] derivative = dTheta[j];
      double[] nu = slope[j];
      for (int i = 0; i < size; i++) {
        derivative[i] += dEta[i] * nu[i];
      }
    }
  }

  /** Σ a b over the block. */
  public double dot(double[] a, double[] b) {
    // Four running sums, because one would wait on each addition in turn.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 4 <= size; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < size; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Adds the score for θ and the upper triangle of its information, row by row, to the sums. */
  public void addThetaMoments(double[] sums, int scoreAt, int informationAt) {
    int p = dTheta.length;
    for (int j = 0; j < p; j++) {
      double[] a = dTheta[j];
      sums[scoreAt + j] += dot(a, residual);
      for (int i = 0; i < size; i++) {
        weighted[i] = a[i] * information[i];
      }
      for (int k = j; k < p; k++) {
        sums[informationAt + j * p + k] += dot(weighted, dTheta[k]);
      }
    }
  }
}
