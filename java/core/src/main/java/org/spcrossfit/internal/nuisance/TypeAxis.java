package org.spcrossfit.internal.nuisance;

import org.spcrossfit.internal.support.Bundle;

/**
 * Gives each type its own copy of a term, as that term's last axis. The controls, whose code is 0,
 * have none.
 */
record TypeAxis(int size) implements BasisAxis {
  @Override
  public int slots() {
    return 1;
  }

  @Override
  public double[] range() {
    return new double[] {1, size};
  }

  @Override
  public void evaluate(double z, int[] columns, double[] values, int at) {
    columns[at] = Math.max(0, (int) z - 1);
    values[at] = z == 0 ? 0 : 1;
  }

  @Override
  public Bundle toBundle() {
    return new Bundle().putStrings("kind", "types").putInts("size", size);
  }
}
