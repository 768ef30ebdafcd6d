package org.spcrossfit.internal.lattice;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.quadrature.Quadrature;

/** Equal slices of time; the last may overhang the period. A spatial pattern has {@link #NONE}. */
public record Slices(double start, double step, int count) {
  public static final Slices NONE = new Slices(0, 1, 1);

  /** Receives the part of a row that lies in a slice. */
  @FunctionalInterface
  public interface Overlap {
    void accept(int slice, double share);
  }

  public static Slices of(Period period, double step) {
    return new Slices(period.start(), step, Math.max(1, WorkingGrids.ceil(period.length() / step)));
  }

  /** Slices about {@code step} long, made of the quadrature's own where those are equal. */
  public static Slices near(Quadrature quadrature, double step) {
    Period period = quadrature.period();
    if (period == null) {
      return NONE;
    }
    double[] breaks = quadrature.timeBreaks();
    double length = period.length();
    if (step < length && breaks != null && even(breaks)) {
      double own = length / (breaks.length - 1);
      return of(period, own * Math.max(1, Math.floor(step / own + WorkingGrids.SLACK)));
    }
    return of(period, length / Math.max(1, WorkingGrids.ceil(length / step)));
  }

  /** Whether the breaks are equally far apart. */
  public static boolean even(double[] breaks) {
    double first = breaks[1] - breaks[0];
    for (int k = 2; k < breaks.length; k++) {
      if (Math.abs(breaks[k] - breaks[k - 1] - first) > WorkingGrids.SLACK * first) {
        return false;
      }
    }
    return true;
  }

  public int sliceOf(double t) {
    return count == 1 ? 0 : WorkingGrids.index((t - start) / step, count);
  }

  /** Shares out a row that stands for the time between the two breaks around {@code t}. */
  public void share(double[] breaks, double t, Overlap part) {
    int found = Arrays.binarySearch(breaks, t);
    int own = Math.max(0, Math.min(breaks.length - 2, found >= 0 ? found : -found - 2));
    double from = (breaks[own] - start) / step;
    double to = (breaks[own + 1] - start) / step;
    int first = WorkingGrids.index(from, count);
    int last = Math.max(first, Math.min(count, WorkingGrids.ceil(to)) - 1);
    for (int slice = first; slice <= last; slice++) {
      double left = slice == first ? from : slice;
      double right = slice == last ? to : slice + 1;
      part.accept(slice, (right - left) / (to - from));
    }
  }
}
