package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Workers;

/**
 * Estimates how the best nuisance function shifts when a target's coefficient does.
 *
 * <p>The spline regressions that give ν, one for each parameter. REML often shrinks η to a line
 * while E[y | z] is far from one, so each has its own smoothing, which is never heavier than η's.
 */
final class Direction {
  private final Roughness roughness;
  private final List<double[]> smoothing;

  /** By REML for the regression of y on z, in a sample the size of the pattern. */
  Direction(Roughness roughness, Moments moments, double[] ofEta, Workers workers) {
    this.roughness = roughness;
    Reml reml = new Reml(roughness, moments.gram());
    DMatrixRMaj left = moments.profiled(roughness.invert(moments.gram(), reml.lightest()));
    smoothing =
        workers.map(
            left.numRows,
            j -> {
              double squares =
                  Math.max(left.get(j, j), 1e-9 * moments.thetaInformation().get(j, j));
              double scale = squares / moments.total();
              return lighter(reml.choose(moments.cross()[j], scale, null, workers), ofEta);
            });
  }

  /** ν for each parameter as basis coefficients, under the weights of these moments. */
  double[][] at(Moments moments) {
    double[][] slopes = new double[smoothing.size()][];
    Arrays.setAll(
        slopes,
        j ->
            slope(
                roughness, roughness.invert(moments.gram(), smoothing.get(j)), moments.cross()[j]));
    return slopes;
  }

  /** The least log smoothing that any parameter has, on each axis. */
  double[] lightest() {
    return smoothing.stream().reduce(Direction::lighter).orElseThrow();
  }

  /** -(BᵀWB + S)⁻¹ BᵀWy. */
  static double[] slope(Roughness roughness, Matrices.Inverse inverse, double[] cross) {
    return Arrays.stream(roughness.coefficients(inverse.times(cross))).map(v -> -v).toArray();
  }

  private static double[] lighter(double[] a, double[] b) {
    double[] least = new double[a.length];
    Arrays.setAll(least, j -> Math.min(a[j], b[j]));
    return least;
  }
}
