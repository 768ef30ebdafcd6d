package org.spcrossfit.internal.nuisance;

import org.spcrossfit.internal.support.Bundle;

/** Linear binning and interpolation on equally spaced nodes, constant beyond the ends. */
record BinAxis(double low, double high, int size, boolean cyclic) implements BasisAxis {
  double step() {
    return (high - low) / (cyclic ? size : size - 1);
  }

  @Override
  public int slots() {
    return 2;
  }

  @Override
  public double[] range() {
    return new double[] {low, high};
  }

  @Override
  public void evaluate(double z, int[] columns, double[] values, int at) {
    double position = (z - low) / step();
    position =
        cyclic
            ? position - size * Math.floor(position / size)
            : Math.max(0, Math.min(size - 1, position));
    int node = Math.min((int) position, cyclic ? size - 1 : size - 2);
    columns[at] = node;
    columns[at + 1] = node + 1 == size ? 0 : node + 1;
    values[at + 1] = position - node;
    values[at] = 1 - values[at + 1];
  }

  @Override
  public Bundle toBundle() {
    return new Bundle()
        .putStrings("kind", "bins")
        .put("low", low)
        .put("high", high)
        .putInts("size", size)
        .put("cyclic", cyclic ? 1 : 0);
  }
}
