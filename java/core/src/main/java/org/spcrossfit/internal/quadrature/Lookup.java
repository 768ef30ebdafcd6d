package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Workers;

/** Sites at any places where the layers are defined, in the window and period or not. */
final class Lookup implements Sites {
  private final double[] x;
  private final double[] y;
  private final double[] t;
  private final int[] places;
  private final Indexes indexes;

  private Lookup(double[] x, double[] y, double[] t, int[] places, Indexes indexes) {
    this.places = places;
    this.x = x;
    this.y = y;
    this.t = t;
    this.indexes = indexes;
  }

  static Sites locate(
      Support support, double[] x, double[] y, double[] t, Set<String> given, Workers workers) {
    if (y.length != x.length || (t != null && t.length != x.length)) {
      throw input("The locations' columns differ in length. There are %,d values of x.", x.length);
    }
    if (t == null && support.timeline != null) {
      throw input("The model is for space and time, so each location needs a time.");
    }
    double[] times = support.timeline == null ? null : t;
    List<Layer> layers = support.domain.layers();
    int[][] positions = new int[layers.size()][x.length];
    int[] read =
        IntStream.range(0, layers.size())
            .filter(k -> !given.contains(layers.get(k).name()))
            .toArray();
    for (int k : read) {
      if (layers.get(k).warp() != null) {
        positions[k] = layers.get(k).warp().positions(x, y);
      }
    }
    boolean[] defined = new boolean[x.length];
    workers.ranges(
        x.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            defined[i] =
                find(support, x[i], y[i], times == null ? 0 : times[i], read, positions, i);
          }
        });
    int[] source = IntStream.range(0, x.length).filter(i -> defined[i]).toArray();
    // Layers on one grid share an index, so a layer that is not read borrows that of one that is.
    Indexes indexes =
        new Indexes(
            layers,
            layer ->
                Subsets.of(
                    positions[
                        Arrays.stream(read)
                            .filter(k -> layers.get(k).sharesIndex(layers.get(layer)))
                            .findFirst()
                            .orElse(layer)],
                    source));
    return new Lookup(
        Subsets.of(x, source), Subsets.of(y, source), Subsets.of(times, source), source, indexes);
  }

  @Override
  public int[] places() {
    return places;
  }

  /** In the window and period, a place gets the values that an event there would. */
  private static boolean find(
      Support support, double x, double y, double t, int[] read, int[][] positions, int i) {
    if (!Double.isFinite(x) || !Double.isFinite(y) || !Double.isFinite(t)) {
      return false;
    }
    int cell = support.mosaic.cellOf(x, y);
    int slice = support.timeline == null ? -1 : support.timeline.sliceOf(t);
    for (int k : read) {
      Layer layer = support.layer(k);
      int time = slice >= 0 ? support.timeline.offset(k, slice) : layer.timeOffset(t);
      int place =
          time < 0
              ? -1
              : cell >= 0
                  ? support.mosaic.position(k, cell, x, y, time) - time
                  : layer.warp() != null ? positions[k][i] : support.mosaic.offsetAt(k, x, y);
      if (place < 0 || layer.isMissing(place + time)) {
        return false;
      }
      positions[k][i] = place + time;
    }
    return true;
  }

  @Override
  public int rows() {
    return x.length;
  }

  @Override
  public double x(int row) {
    return x[row];
  }

  @Override
  public double y(int row) {
    return y[row];
  }

  @Override
  public double t(int row) {
    return t == null ? Double.NaN : t[row];
  }

  @Override
  public int[] index(int layer) {
    return indexes.of(layer);
  }
}
