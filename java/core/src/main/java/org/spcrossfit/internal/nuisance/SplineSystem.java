package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.nuisance.Moments.Extent;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.support.Workers;

/** The penalised spline equations at a fit. */
public final class SplineSystem implements Smoother.Linearised {

  private final Basis basis;
  private final Roughness roughness;
  private final Moments moments;
  private final double[] penalty;
  private final Matrices.Inverse inverse;
  private final Direction direction;

  /** The equations of a fit that was saved with these log smoothing parameters. */
  public static SplineSystem restore(
      Likelihood likelihood,
      double[] theta,
      NuisanceCurve fitted,
      Basis basis,
      double[] smoothing,
      Workers workers) {
    Moments raw =
        Moments.of(likelihood, likelihood.all(), theta, fitted, basis, Extent.JOINT, workers);
    Roughness roughness = new Roughness(basis, raw.gram());
    Moments moments = raw.in(roughness);
    return new SplineSystem(
        basis,
        roughness,
        moments,
        smoothing,
        new Direction(roughness, moments, smoothing, workers));
  }

  SplineSystem(
      Basis basis, Roughness roughness, Moments moments, double[] smoothing, Direction direction) {
    this.basis = basis;
    this.roughness = roughness;
    this.moments = moments;
    penalty = roughness.penalty(smoothing, roughness.size());
    inverse = roughness.invert(moments.gram(), smoothing);
    this.direction = direction;
  }

  @Override
  public double[][] direction() {
    return direction.at(moments);
  }

  @Override
  public SplineHat hat(double[] weight, double[] dEta, Workers workers) {
    return SplineHat.of(basis, roughness, penalty, weight, dEta, workers);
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
  @Override
  public Projection projection(double[] weight, double[] dEta, Workers workers) {
    int size = basis.size();
    Matrices.Inverse weighted =
        roughness.invert(roughness.rotate(basis.gram(weight, dEta, workers)), direction.lightest());
    return vector -> {
      double[] cross = new double[size];
      for (int row = 0; row < vector.length; row++) {
        basis.addRow(row, weight[row] * dEta[row] * vector[row], cross, 0);
      }
      double[] slope = Direction.slope(roughness, weighted, roughness.rotate(cross));
      double[] rest = new double[vector.length];
      Arrays.setAll(rest, row -> vector[row] + dEta[row] * basis.times(slope, row));
      TypeRows.centre(rest, weight, basis.types(), rest.length);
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
