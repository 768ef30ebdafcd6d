package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.nuisance.Moments.Extent;
import org.spcrossfit.internal.support.Workers;

/** The penalised spline equations at a fit. */
public final class SplineSystem implements Smoother.Linearised {
  private final Basis basis;
  private final Roughness roughness;
  private final Moments moments;
  private final double[] penalty;
  private final Matrices.Inverse inverse;

  /** For each parameter, the log smoothing of its direction. */
  private final double[][] directionSmoothing;

  /** The equations of a fit that was saved with these log smoothing parameters. */
  public static SplineSystem restore(
      Likelihood likelihood,
      double[] theta,
      BasisCurve fitted,
      double[] smoothing,
      Workers workers) {
    Basis basis = fitted.basis();
    Moments raw =
        Moments.of(likelihood, likelihood.all(), theta, fitted, basis, Extent.JOINT, workers);
    Roughness roughness = new Roughness(basis, raw.gram());
    return new SplineSystem(basis, roughness, raw.in(roughness), smoothing, workers);
  }

  SplineSystem(
      Basis basis, Roughness roughness, Moments moments, double[] smoothing, Workers workers) {
    this.basis = basis;
    this.roughness = roughness;
    this.moments = moments;
    penalty = roughness.penalty(smoothing, roughness.size());
    inverse = invert(moments.gram(), smoothing);
    // REML often shrinks η to a line while E[y | z] is far from one, so ν gets its own smoothing:
    // REML for the regression of y on z in a sample the size of the pattern.
    Reml reml = new Reml(roughness, moments.gram());
    DMatrixRMaj left = moments.profiled(invert(moments.gram(), reml.lightest()));
    directionSmoothing = new double[left.numRows][];
    for (int j = 0; j < left.numRows; j++) {
      double squares = Math.max(left.get(j, j), 1e-9 * moments.thetaInformation().get(j, j));
      double[] own = reml.choose(moments.cross()[j], squares / moments.total(), null, workers);
      directionSmoothing[j] = lighter(own, smoothing);
    }
  }

  private Matrices.Inverse invert(DMatrixRMaj gram, double[] smoothing) {
    return Scoring.invert(gram, roughness.penalty(smoothing, roughness.size()));
  }

  private static double[] lighter(double[] a, double[] b) {
    double[] least = new double[a.length];
    Arrays.setAll(least, j -> Math.min(a[j], b[j]));
    return least;
  }

  @Override
  public double[][] direction() {
    double[][] slopes = new double[directionSmoothing.length][];
    Arrays.setAll(
        slopes,
        j -> slope(roughness, invert(moments.gram(), directionSmoothing[j]), moments.cross()[j]));
    return slopes;
  }

  /** -(BᵀWB + S)⁻¹ BᵀWy. */
  static double[] slope(Roughness roughness, Matrices.Inverse inverse, double[] cross) {
    return Arrays.stream(roughness.coefficients(inverse.times(cross))).map(v -> -v).toArray();
  }

  @Override
  public double freedom() {
    double freedom = penalty.length;
    for (int i = 0; i < penalty.length; i++) {
      freedom -= penalty[i] * inverse.matrix().get(i, i);
    }
    return freedom;
  }

  @Override
  public double[] response(double[] contrast) {
    return roughness.coefficients(inverse.times(roughness.rotate(contrast)));
  }

  @Override
  public double squaredBias(double[] contrast) {
    double[] v = inverse.times(roughness.rotate(contrast));
    double sum = 0;
    for (int i = 0; i < v.length; i++) {
      sum += penalty[i] * v[i] * v[i];
    }
    return sum;
  }

  /**
   * Removes from a row vector what the nuisance can explain under the given weights, with the
   * lightest smoothing that η or any direction has.
   *
   * @param dEta ∂ log λ / ∂η on each row
   */
  public Projection projection(double[] weight, double[] dEta, Workers workers) {
    int size = basis.size();
    double[] sums =
        workers.sum(
            weight.length,
            size * size,
            (from, to, into) -> {
              for (int row = from; row < to; row++) {
                basis.addGram(row, weight[row] * dEta[row] * dEta[row], into, 0);
              }
            });
    double[] smoothing =
        Arrays.stream(directionSmoothing).reduce(SplineSystem::lighter).orElseThrow();
    Matrices.Inverse weighted =
        invert(roughness.rotate(Matrices.symmetric(sums, 0, size)), smoothing);
    return vector -> {
      double[] cross = new double[size];
      for (int row = 0; row < vector.length; row++) {
        basis.addRow(row, weight[row] * dEta[row] * vector[row], cross, 0);
      }
      double[] slope = slope(roughness, weighted, roughness.rotate(cross));
      double[] rest = new double[vector.length];
      Arrays.setAll(rest, row -> vector[row] + dEta[row] * basis.times(slope, row));
      return rest;
    };
  }

  /**
   * A linear map on row vectors that is symmetric under its weights. It never changes its input.
   */
  @FunctionalInterface
  public interface Projection {
    double[] apply(double[] vector);
  }
}
