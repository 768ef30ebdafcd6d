package org.spcrossfit.internal.estimation;

import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleEVD;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Workers;

/**
 * Keeps whichever of two estimates of an influence gives the wider interval.
 *
 * <p>Joins two versions of one influence, which differ only in the slope U that they divide by.
 */
final class WiderInfluence {
  private WiderInfluence() {}

  /**
   * The first version, stretched wherever the second has the larger Poisson variance. Directions
   * are taken where both variances are diagonal, so the result does not depend on how terms are
   * coded.
   */
  static double[][] of(double[][] first, double[][] second, double[] mass, Workers workers) {
    RowForms forms = new RowForms(mass, mass.length, workers);
    RowForms.Tridiagonal poisson = new RowForms.Tridiagonal(row -> mass[row], null);
    SimpleMatrix variance = new SimpleMatrix(forms.gram(first, poisson));
    DMatrixRMaj inverseRoot = Matrices.inverseRoot(variance.getDDRM(), new double[0]);
    if (inverseRoot == null) {
      throw Scoring.stuck();
    }
    SimpleMatrix root = SimpleMatrix.wrap(inverseRoot);
    SimpleMatrix ratio =
        root.transpose().mult(new SimpleMatrix(forms.gram(second, poisson))).mult(root);
    SimpleEVD<SimpleMatrix> directions = ratio.plus(ratio.transpose()).scale(0.5).eig();
    SimpleMatrix stretch = SimpleMatrix.identity(first.length);
    for (int k = 0; k < first.length; k++) {
      SimpleMatrix along = root.mult(directions.getEigenVector(k));
      double excess = Math.sqrt(Math.max(1, directions.getEigenvalue(k).real)) - 1;
      stretch = stretch.plus(excess, variance.mult(along).mult(along.transpose()));
    }
    double[][] wider = new double[first.length][mass.length];
    for (int j = 0; j < first.length; j++) {
      for (int k = 0; k < first.length; k++) {
        Matrices.add(wider[j], stretch.get(j, k), first[k]);
      }
    }
    return wider;
  }
}
