package org.spcrossfit.internal.model;

import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.support.Products;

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

  /** The rows of one event, where types are compared; otherwise 1. A block holds whole events. */
  public final int types;

  /** Where types are compared, each row's chance. */
  public final double[] chance;

  /**
   * Where types are compared, two rows of one event share the information -coupling × coupling on
   * η.
   */
  public final double[] coupling;

  /** The same events with one row each, for {@link TypesLink}. */
  Block ofOneType;

  Block(int parameters) {
    this(parameters, 1);
  }

  Block(int parameters, int types) {
    this.types = types;
    chance = new double[types > 1 ? CAPACITY : 0];
    coupling = new double[chance.length];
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
      centre(derivative);
    }
  }

  /** Where types are compared, turns a change in the log odds into one in the log chances. */
  public void centre(double[] change) {
    TypeRows.centre(change, chance, types, size);
  }

  /** Σ a b over the block. */
  public double dot(double[] a, double[] b) {
    return Products.dot(a, b, size);
  }

  /** Adds the score for θ and the upper triangle of its information, row by row, to the sums. */
  public void addThetaMoments(double[] sums, int scoreAt, int informationAt) {
    Products.addEach(residual, dTheta, 0, size, sums, scoreAt);
    Products.addGram(dTheta, information, size, weighted, sums, informationAt);
  }
}
