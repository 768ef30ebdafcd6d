package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Points, lines and polygons, as the rows of a GIS layer. Each feature has any number of parts, and
 * each part is a run of vertices. The arrays are shared and never changed.
 *
 * @param start where each part's vertices begin, and then their total
 * @param owner each part's feature, in increasing order
 * @param count the number of features, of which some may have no parts
 */
@SuppressWarnings("ArrayRecordComponent")
public record Features(double[] x, double[] y, int[] start, PartKind[] kind, int[] owner, int count)
    implements Serializable {
  /** A point is a path of one vertex. A ring ends on its first vertex, and may run either way. */
  public enum PartKind {
    PATH,
    SHELL,
    HOLE
  }

  /** Gathers parts, feature by feature. */
  public static final class Gatherer {
    private final List<double[][]> parts = new ArrayList<>();
    private final List<PartKind> kinds = new ArrayList<>();
    private final IntStream.Builder owners = IntStream.builder();
    private final String what;
    private int count;

    /** {@code what} says whose features they are, for messages. */
    public Gatherer(String what) {
      this.what = what;
    }

    /** Adds a part to the current feature. A ring may be open. */
    public void add(double[] x, double[] y, PartKind kind) {
      if (x.length != y.length) {
        throw input("Each vertex of %s needs an x and a y, but their numbers differ.", what);
      }
      for (int i = 0; i < x.length; i++) {
        if (!Double.isFinite(x[i] + y[i])) {
          throw input(
              "Feature %d of %s has a vertex at (%s, %s). Every vertex must be finite.",
              count + 1, what, x[i], y[i]);
        }
      }
      int last = x.length - 1;
      if (last >= 0) {
        boolean open = kind != PartKind.PATH && (x[0] != x[last] || y[0] != y[last]);
        parts.add(open ? new double[][] {closed(x), closed(y)} : new double[][] {x, y});
        kinds.add(kind);
        owners.add(count);
      }
    }

    public void endFeature() {
      count++;
    }

    public Features build() {
      int[] start = new int[parts.size() + 1];
      for (int k = 0; k < parts.size(); k++) {
        start[k + 1] = start[k] + parts.get(k)[0].length;
      }
      double[][] all = new double[2][start[parts.size()]];
      for (int k = 0; k < parts.size(); k++) {
        for (int axis = 0; axis < 2; axis++) {
          System.arraycopy(parts.get(k)[axis], 0, all[axis], start[k], start[k + 1] - start[k]);
        }
      }
      return new Features(
          all[0], all[1], start, kinds.toArray(PartKind[]::new), owners.build().toArray(), count);
    }

    private static double[] closed(double[] open) {
      double[] ring = Arrays.copyOf(open, open.length + 1);
      ring[open.length] = open[0];
      return ring;
    }
  }

  /** A window's rings as one feature. */
  public static Features of(Window window) {
    Gatherer gatherer = new Gatherer("the window");
    for (double[][] ring : window.rings()) {
      boolean land = signedArea(ring[0], ring[1], 0, ring[0].length) > 0;
      gatherer.add(ring[0], ring[1], land ? PartKind.SHELL : PartKind.HOLE);
    }
    gatherer.endFeature();
    return gatherer.build();
  }

  public int parts() {
    return kind.length;
  }

  public boolean isRing(int part) {
    return kind[part] != PartKind.PATH;
  }

  public boolean hasRings() {
    return IntStream.range(0, parts()).anyMatch(this::isRing);
  }

  public double[] x(int part) {
    return Arrays.copyOfRange(x, start[part], start[part + 1]);
  }

  public double[] y(int part) {
    return Arrays.copyOfRange(y, start[part], start[part + 1]);
  }

  /** xmin, ymin, xmax, ymax of a part. */
  public double[] box(int part) {
    return box(x, y, start[part], start[part + 1]);
  }

  /** The same of all rings. */
  public double[] ringBox() {
    return IntStream.range(0, parts())
        .filter(this::isRing)
        .mapToObj(this::box)
        .reduce(
            (a, b) ->
                new double[] {
                  Math.min(a[0], b[0]),
                  Math.min(a[1], b[1]),
                  Math.max(a[2], b[2]),
                  Math.max(a[3], b[3])
                })
        .orElseThrow();
  }

  /** The same features with other coordinates. */
  public Features at(double[] otherX, double[] otherY) {
    return new Features(otherX, otherY, start, kind, owner, count);
  }

  /** With vertices added, so that no segment is longer than {@code step}. */
  public Features densified(double step) {
    DoubleStream.Builder xs = DoubleStream.builder();
    DoubleStream.Builder ys = DoubleStream.builder();
    int[] starts = new int[start.length];
    for (int part = 0, size = 0; part < parts(); part++) {
      for (int i = start[part]; i < start[part + 1]; i++) {
        int pieces = i == start[part] ? 1 : (int) Math.ceil(length(i) / step);
        for (int k = 1; k < pieces; k++) {
          xs.add((x[i - 1] * (pieces - k) + x[i] * k) / pieces);
          ys.add((y[i - 1] * (pieces - k) + y[i] * k) / pieces);
        }
        xs.add(x[i]);
        ys.add(y[i]);
        size += Math.max(1, pieces);
      }
      starts[part + 1] = size;
    }
    return new Features(xs.build().toArray(), ys.build().toArray(), starts, kind, owner, count);
  }

  /** The total length of all paths and rings. */
  public double length() {
    double total = 0;
    for (int part = 0; part < parts(); part++) {
      for (int i = start[part] + 1; i < start[part + 1]; i++) {
        total += length(i);
      }
    }
    return total;
  }

  private double length(int end) {
    double dx = x[end] - x[end - 1];
    double dy = y[end] - y[end - 1];
    return Math.sqrt(dx * dx + dy * dy);
  }

  /** Positive for an anticlockwise ring, which may be open or closed. */
  static double signedArea(double[] x, double[] y, int from, int to) {
    double twice = 0;
    for (int i = from + 2; i < to; i++) {
      twice += (x[i - 1] - x[from]) * (y[i] - y[from]) - (x[i] - x[from]) * (y[i - 1] - y[from]);
    }
    return twice / 2;
  }

  /** The box of those of some points that are finite. */
  public static double[] box(double[] x, double[] y, int from, int to) {
    double west = Double.POSITIVE_INFINITY;
    double south = Double.POSITIVE_INFINITY;
    double east = Double.NEGATIVE_INFINITY;
    double north = Double.NEGATIVE_INFINITY;
    for (int i = from; i < to; i++) {
      if (Double.isFinite(x[i] + y[i])) {
        west = Math.min(west, x[i]);
        south = Math.min(south, y[i]);
        east = Math.max(east, x[i]);
        north = Math.max(north, y[i]);
      }
    }
    return new double[] {west, south, east, north};
  }
}
