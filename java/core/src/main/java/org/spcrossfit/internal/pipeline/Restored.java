package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Workers;

/**
 * A saved model put back on a scheme's rows, for diagnostics and bands.
 *
 * @param spaceFactor in margins, what turns λ(u, t₀) into its integral over time; otherwise 1
 * @param timeFactor in margins, what turns λ(u₀, t) into its integral over space
 */
record Restored(Prepared prepared, Surface surface, double spaceFactor, double timeFactor) {
  static Restored of(Prepared prepared, FittedModel model, Options options, Workers workers) {
    Quadrature quadrature = prepared.rows();
    double[] lambda = model.lambda(prepared.design(), options, workers);
    double[] weight = quadrature.weight();
    double[] mass = new double[weight.length];
    Arrays.setAll(mass, row -> weight[row] > 0 ? weight[row] * lambda[row] : 0);
    double spaceFactor = 1;
    double timeFactor = 1;
    if (quadrature.layout() instanceof RowLayout.Margins margins) {
      int space = quadrature.spaceRows();
      double corner = lambda[margins.corner(quadrature.sites())] * quadrature.events().replicates();
      spaceFactor = Surface.sum(mass, space, mass.length) / corner;
      timeFactor = Surface.sum(mass, 0, space) / corner;
      for (int row = 0; row < mass.length; row++) {
        mass[row] *= row < space ? spaceFactor : timeFactor;
        lambda[row] *= row < space ? spaceFactor : timeFactor;
      }
    }
    return new Restored(prepared, Surface.of(quadrature, lambda, mass), spaceFactor, timeFactor);
  }
}
