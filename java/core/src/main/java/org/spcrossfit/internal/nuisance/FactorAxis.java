package org.spcrossfit.internal.nuisance;

import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.support.Bundle;

/**
 * One function for each level, shrunk towards their mean, so a level with no event stays finite.
 */
record FactorAxis(int size) implements BasisAxis {
  @Override
  public int slots() {
    return 1;
  }

  @Override
  public double[] range() {
    return new double[] {0, size - 1};
  }

  @Override
  public void evaluate(double z, int[] columns, double[] values, int at) {
    boolean known = z >= 0 && z < size;
    columns[at] = known ? (int) z : 0;
    values[at] = known ? 1 : Double.NaN;
  }

  /** The constant and the Helmert contrasts, all equally rough: the levels' order has no effect. */
  @Override
  public Spectrum spectrum() {
    SimpleMatrix vectors = new SimpleMatrix(size, size);
    double[] roughness = new double[size];
    vectors.set(0, 0, 1);
    for (int k = 1; k < size; k++) {
      double unit = Math.sqrt(size / (k * (k + 1.0)));
      for (int i = 0; i < k; i++) {
        vectors.set(i, k, unit);
      }
      vectors.set(k, k, -k * unit);
      vectors.set(k, 0, 1);
      roughness[k] = 1;
    }
    return new Spectrum(vectors, roughness);
  }

  @Override
  public Bundle toBundle() {
    return new Bundle().putStrings("kind", "factor").putInts("levels", size);
  }
}
