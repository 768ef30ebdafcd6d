package org.spcrossfit.internal.lattice;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;

/**
 * The period halved again and again. Level 0 is the whole period, and at the last level each block
 * is one slice. How K changes as pairs are confined to shorter blocks shows how long clusters last.
 */
public final class TimeBlocks {
  private static final int MOST_SLICES = 4096;
  private static final double ON_STEP = 1e-4;

  private final Slices slices;
  private final double delay;
  private final int depth;

  private TimeBlocks(Slices slices, double delay) {
    this.slices = slices;
    this.delay = delay;
    this.depth = Integer.SIZE - Integer.numberOfLeadingZeros(slices.count() - 1);
  }

  /**
   * Times that are recorded in steps, such as days, get slices of a whole number of steps. Any
   * other slices would hold unequal numbers of them, which looks like clustering.
   */
  public static TimeBlocks of(Points events, Period period) {
    if (period == null) {
      return new TimeBlocks(Slices.NONE, 0);
    }
    int each = Math.max(1, events.size() / events.replicates());
    int most = Math.min(MOST_SLICES, Integer.highestOneBit(each));
    double[] times = events.t().clone();
    Arrays.sort(times);
    double step = recordingStep(times, period.length());
    if (Double.isNaN(step)) {
      return new TimeBlocks(Slices.of(period, period.length() / most), 0);
    }
    boolean labelledByEnd =
        times[0] > period.start() + step * (1 - ON_STEP)
            && times[times.length - 1] > period.end() - step * ON_STEP;
    int steps = Math.max(1, WorkingGrids.ceil(period.length() / step / most));
    return new TimeBlocks(Slices.of(period, steps * step), labelledByEnd ? step / 2 : 0);
  }

  /** The smallest gap between sorted times if all gaps are multiples of it, and otherwise NaN. */
  private static double recordingStep(double[] times, double length) {
    double step = Double.POSITIVE_INFINITY;
    for (int i = 1; i < times.length; i++) {
      double gap = times[i] - times[i - 1];
      step = gap > 1e-9 * length ? Math.min(step, gap) : step;
    }
    for (int i = 1; i < times.length; i++) {
      double ratio = (times[i] - times[i - 1]) / step;
      if (Math.abs(ratio - Math.rint(ratio)) > ON_STEP) {
        return Double.NaN;
      }
    }
    if (Double.isInfinite(step)) {
      return Double.NaN;
    }
    double span = times[times.length - 1] - times[0];
    return span / Math.rint(span / step);
  }

  /** How much earlier an event is counted, when times are labelled by the end of their step. */
  public double delay() {
    return delay;
  }

  public Slices slices() {
    return slices;
  }

  public int levels() {
    return depth + 1;
  }

  public int sliceOf(double t) {
    return slices.sliceOf(t - delay);
  }

  public int block(int slice, int level) {
    return slice >> (depth - level);
  }

  /** The number of blocks at a level. */
  public int count(int level) {
    return block(slices.count() - 1, level) + 1;
  }

  /** The sums of the slices' shares over each block of a level. */
  public double[] shares(double[] sliceShare, int level) {
    double[] shares = new double[count(level)];
    for (int slice = 0; slice < sliceShare.length; slice++) {
      shares[block(slice, level)] += sliceShare[slice];
    }
    return shares;
  }

  /** At each level, the mean of exp(-lag / duration) over pairs in one block; lags in slices. */
  public double[] meanCorrelation(double[] sliceShare, double duration) {
    double[] means = new double[levels()];
    if (Double.isInfinite(duration)) {
      Arrays.fill(means, 1);
      return means;
    }
    // Each block keeps its share, and that share discounted to its start and to its end.
    double[] share = Arrays.copyOf(sliceShare, 1 << depth);
    double[] toStart = new double[share.length];
    double discount = -duration * Math.expm1(-1 / duration);
    double pairs = 0;
    for (int b = 0; b < share.length; b++) {
      toStart[b] = share[b] * discount;
      pairs += share[b] * share[b];
    }
    double[] toEnd = toStart.clone();
    means[depth] = withinSlice(duration);
    double sum = pairs * means[depth];
    for (int level = depth - 1; level >= 0; level--) {
      double across = Math.exp(-(1 << (depth - 1 - level)) / duration);
      for (int b = 0; b < 1 << level; b++) {
        sum += 2 * toEnd[2 * b] * toStart[2 * b + 1];
        pairs += 2 * share[2 * b] * share[2 * b + 1];
        toStart[b] = toStart[2 * b] + across * toStart[2 * b + 1];
        toEnd[b] = toEnd[2 * b + 1] + across * toEnd[2 * b];
        share[b] = share[2 * b] + share[2 * b + 1];
      }
      means[level] = sum / pairs;
    }
    return means;
  }

  /** The mean of exp(-lag / duration) over pairs in an interval of length 1. */
  public static double withinSlice(double duration) {
    double x = 1 / duration;
    return x < 1e-2
        ? 1 - x / 3 * (1 - x / 4 * (1 - x / 5 * (1 - x / 6 * (1 - x / 7))))
        : 2 * (x + Math.expm1(-x)) / (x * x);
  }
}
