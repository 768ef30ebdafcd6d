package org.spcrossfit.internal.pcf;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.PairCorrelation;
import org.spcrossfit.internal.support.Bundle;

/**
 * Stores a pair correlation that the user gave as a function.
 *
 * <p>A user's pair correlation, tabulated so that it can be saved, and split into a few products of
 * a function of distance and a function of lag so that its pair sums are separable.
 */
public final class KnownTable {
  private static final int DISTANCES = 2048;
  private static final int LAGS = 512;
  private static final double SMALLEST = 1e-6;
  private static final int MOST_TERMS = 24;
  private static final double TOLERANCE = 1e-3;

  private final double diameter;
  private final double duration;
  private final List<double[]> space = new ArrayList<>();
  private final List<double[]> time = new ArrayList<>();

  private KnownTable(double diameter, double duration) {
    this.diameter = diameter;
    this.duration = duration;
  }

  /** Covers distances to {@code diameter} and lags to {@code duration}, which is 0 in space. */
  public static KnownTable of(PairCorrelation pcf, double diameter, double duration) {
    int lags = duration > 0 ? LAGS : 1;
    double[][] excess = new double[lags][DISTANCES];
    double[] distances = knots(diameter, DISTANCES);
    double[] times = duration > 0 ? knots(duration, LAGS) : new double[1];
    for (int j = 0; j < lags; j++) {
      for (int i = 0; i < DISTANCES; i++) {
        double g = pcf.at(distances[i], times[j]);
        if (!(g >= 0) || Double.isInfinite(g)) {
          throw input(
              "pcf must be finite and not negative, but is %s at distance %.4g%s.",
              g, distances[i], duration > 0 ? " and lag " + times[j] : "");
        }
        excess[j][i] = g - 1;
      }
    }
    KnownTable table = new KnownTable(diameter, duration);
    table.split(excess, distances, times);
    return table;
  }

  static KnownTable fromBundle(Bundle bundle) {
    KnownTable table = new KnownTable(bundle.number("diameter"), bundle.number("duration"));
    for (int k = 0; k < bundle.integer("terms"); k++) {
      table.space.add(bundle.doubles("space/" + k));
      table.time.add(bundle.doubles("time/" + k));
    }
    return table;
  }

  Bundle toBundle() {
    Bundle bundle = new Bundle().put("diameter", diameter).put("duration", duration);
    bundle.putInts("terms", space.size());
    for (int k = 0; k < space.size(); k++) {
      bundle.put("space/" + k, space.get(k)).put("time/" + k, time.get(k));
    }
    return bundle;
  }

  /** None when g is 1 everywhere. */
  List<PcfProduct> terms() {
    List<PcfProduct> terms = new ArrayList<>();
    for (int k = 0; k < space.size(); k++) {
      Decay inTime = duration > 0 ? curve(time.get(k), duration) : Decay.LASTING;
      terms.add(new PcfProduct(curve(space.get(k), diameter), inTime));
    }
    return terms;
  }

  /**
   * Cross approximation. Knots are geometric, so an entry's share of ∬(g - 1) is proportional to r²
   * × lag. Each step takes the distance with most left to explain, at its largest entry.
   */
  private void split(double[][] rest, double[] distances, double[] times) {
    double first = 0;
    while (space.size() < MOST_TERMS) {
      double[] left = new double[DISTANCES];
      for (int j = 0; j < rest.length; j++) {
        double span = duration > 0 ? times[j] : 1;
        for (int i = 0; i < DISTANCES; i++) {
          left[i] += Math.abs(rest[j][i]) * distances[i] * distances[i] * span;
        }
      }
      double total = Arrays.stream(left).sum();
      first = Math.max(first, total);
      if (total <= TOLERANCE * first) {
        return;
      }
      int column = largest(left);
      double[] inTime = Arrays.stream(rest).mapToDouble(row -> row[column]).toArray();
      int row = largest(inTime);
      double pivot = inTime[row];
      double[] inSpace = rest[row].clone();
      for (int j = 0; j < rest.length; j++) {
        inTime[j] /= pivot;
        for (int i = 0; i < DISTANCES; i++) {
          rest[j][i] -= inTime[j] * inSpace[i];
        }
      }
      space.add(inSpace);
      time.add(inTime);
    }
  }

  private static int largest(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      if (Math.abs(values[i]) > Math.abs(values[best])) {
        best = i;
      }
    }
    return best;
  }

  private static double[] knots(double end, int count) {
    double[] knots = new double[count];
    Arrays.setAll(knots, i -> end * Math.pow(SMALLEST, 1 - i / (count - 1.0)));
    return knots;
  }

  /** Linear in log distance between the knots, and level beyond them. */
  private static Decay curve(double[] values, double end) {
    int last = values.length - 1;
    double[] knots = knots(end, values.length);
    double peak = Math.abs(values[largest(values)]);
    int half = 0;
    while (half <= last && Math.abs(values[half] - values[0]) < peak / 2) {
      half++;
    }
    int tail = last;
    while (tail > 0 && Math.abs(values[tail - 1]) + Math.abs(values[tail]) < 1e-10 * peak) {
      tail--;
    }
    // A curve that has not fallen by half at its end is taken to go on at the same pace.
    double width =
        half <= last
            ? knots[half]
            : end * peak / 2 / Math.max(1e-3 * peak, Math.abs(values[last] - values[0]));
    double perLog = -last / Math.log(SMALLEST);
    return new Decay(
        d -> {
          double position = Math.min(last, Math.max(0, Math.log(d / knots[0]) * perLog));
          int k = Math.min(last - 1, (int) position);
          return values[k] + (position - k) * (values[k + 1] - values[k]);
        },
        width,
        knots[tail]);
  }
}
