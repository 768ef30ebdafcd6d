package org.spcrossfit.internal.quadrature;

import java.util.List;
import java.util.function.IntFunction;

/**
 * Remembers where each layer keeps its value for each site.
 *
 * <p>Each layer's positions at some sites, made at first use and shared by layers that agree.
 */
final class Indexes {
  private final List<Layer> layers;
  private final IntFunction<int[]> maker;
  private final int[][] made;

  Indexes(List<Layer> layers, IntFunction<int[]> maker) {
    this.layers = layers;
    this.maker = maker;
    this.made = new int[layers.size()][];
  }

  synchronized int[] of(int layer) {
    int first = 0;
    while (!layers.get(first).sharesIndex(layers.get(layer))) {
      first++;
    }
    if (made[first] == null) {
      made[first] = maker.apply(first);
    }
    return made[first];
  }
}
