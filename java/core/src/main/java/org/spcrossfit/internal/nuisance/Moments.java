package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.model.Block;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.model.Scoring.Quadratic;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * The gradient and curvature of the objective, from which the next step of a spline fit is solved.
 *
 * <p>The objective's local model in θ and a basis's coefficients, from one pass over the rows.
 *
 * @param cross for each parameter, its information with the coefficients
 * @param total the sum of the rows' information
 */
@SuppressWarnings("ArrayRecordComponent")
record Moments(
    double value,
    double total,
    double[] score,
    DMatrixRMaj gram,
    double[][] cross,
    double[] thetaScore,
    DMatrixRMaj thetaInformation) {

  /** How much of the model a pass sums. What it leaves out is empty or 0. */
  enum Extent {
    /** The coefficients' score and Gram matrix. */
    NUISANCE,
    /** Also θ's score, and its information with itself and with them. */
    JOINT
  }

  static Moments of(
      Likelihood likelihood,
      Sample sample,
      double[] theta,
      NuisanceCurve curve,
      Basis basis,
      Extent extent,
      Workers workers) {
    int p = extent == Extent.JOINT ? theta.length : 0;
    int k = basis.size();
    int crossAt = 2 + k;
    int thetaAt = crossAt + p * k;
    int gramAt = thetaAt + p + p * p;
    double[] sums =
        likelihood
            .intensity()
            .sum(
                theta,
                curve,
                gramAt + k * k,
                workers,
                (block, into) -> {
                  into[0] += likelihood.score(sample, block);
                  if (p > 0) {
                    block.addThetaMoments(into, thetaAt, thetaAt + p);
                  }
                  into[1] += weigh(block);
                  double[][] vectors = new double[1 + p][];
                  vectors[0] = block.residual;
                  System.arraycopy(block.dTheta, 0, vectors, 1, p);
                  basis.addTransposed(block, into, 2, vectors);
                  basis.addGram(block, block.information, into, gramAt);
                });
    return new Moments(
        sums[0],
        sums[1],
        Arrays.copyOfRange(sums, 2, crossAt),
        Matrices.symmetric(sums, gramAt, k),
        Products.rows(Arrays.copyOfRange(sums, crossAt, thetaAt), p),
        Arrays.copyOfRange(sums, thetaAt, thetaAt + p),
        Matrices.symmetric(sums, thetaAt + p, p));
  }

  /**
   * Turns a scored block into each row's terms for η: the score in {@code residual}, the
   * information in {@code information} and that shared with θ in {@code dTheta}. Returns the
   * information's sum before the change.
   */
  static double weigh(Block block) {
    double total = 0;
    for (int i = 0; i < block.size; i++) {
      total += block.information[i];
    }
    for (int i = 0; i < block.size; i++) {
      block.residual[i] *= block.dEta[i];
      block.information[i] *= block.dEta[i];
    }
    for (double[] derivative : block.dTheta) {
      for (int i = 0; i < block.size; i++) {
        derivative[i] *= block.information[i];
      }
    }
    for (int i = 0; block.types > 1 && i < block.size; i++) {
      block.coupling[i] = block.information[i];
      block.information[i] *= 1 - block.chance[i];
    }
    for (int i = 0; i < block.size; i++) {
      block.information[i] *= block.dEta[i];
    }
    return total;
  }

  /** The same in the coordinates of a penalty. */
  Moments in(Roughness roughness) {
    return new Moments(
        value,
        total,
        roughness.rotate(score),
        roughness.rotate(gram),
        Arrays.stream(cross).map(roughness::rotate).toArray(double[][]::new),
        thetaScore,
        thetaInformation);
  }

  /** With θ held fixed. */
  Quadratic nuisance() {
    return new Quadratic(value, score, gram);
  }

  /** In the coefficients followed by θ. */
  Quadratic joint() {
    int k = score.length;
    int p = thetaScore.length;
    double[] gradient = Arrays.copyOf(score, k + p);
    System.arraycopy(thetaScore, 0, gradient, k, p);
    DMatrixRMaj information = new DMatrixRMaj(k + p, k + p);
    for (int i = 0; i < k + p; i++) {
      for (int j = 0; j <= i; j++) {
        double entry =
            i < k ? gram.get(i, j) : j < k ? cross[i - k][j] : thetaInformation.get(i - k, j - k);
        information.set(i, j, entry);
        information.set(j, i, entry);
      }
    }
    return new Quadratic(value, gradient, information);
  }

  /** The information on θ that is left when the nuisance, whose inverse this is, is fitted too. */
  DMatrixRMaj profiled(Matrices.Inverse inverse) {
    DMatrixRMaj left = thetaInformation.copy();
    for (int j = 0; j < cross.length; j++) {
      double[] fitted = inverse.times(cross[j]);
      for (int i = 0; i < cross.length; i++) {
        left.add(i, j, -Matrices.dot(cross[i], fitted));
      }
    }
    return left;
  }
}
