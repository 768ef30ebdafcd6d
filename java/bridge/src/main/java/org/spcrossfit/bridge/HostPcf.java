package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.spcrossfit.api.PairCorrelation;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Lazy;

/**
 * The user's pair correlation, asked for once, at first use, and then interpolated. The table's
 * steps are a fixed share of the distance, so it is equally good for clusters of any size. Distance
 * 0 is not asked for, since many formulas are 0/0 there.
 */
final class HostPcf implements PairCorrelation {
  /** Geometric steps from {@code first}; values beyond the ends are those of the ends. */
  private record LogSteps(double first, double logStep, int size) {
    static LogSteps upTo(double last, double firstShare, int size) {
      return new LogSteps(last * firstShare, -Math.log(firstShare) / (size - 1), size);
    }

    double value(int index) {
      return first * Math.exp(index * logStep);
    }

    double position(double value) {
      return value <= first ? 0 : Math.min(Math.log(value / first) / logStep, size - 1);
    }
  }

  private final Host host;
  private final LogSteps distances;
  private final LogSteps lags;
  private final Lazy<double[]> table = Lazy.of(this::tabulate);

  /** A duration of 0 means a spatial pattern. */
  HostPcf(Host host, double diameter, double duration) {
    this.host = host;
    this.distances =
        duration > 0 ? LogSteps.upTo(diameter, 1e-6, 768) : LogSteps.upTo(diameter, 1e-7, 8192);
    this.lags = duration > 0 ? LogSteps.upTo(duration, 1e-6, 384) : null;
  }

  @Override
  public double at(double distance, double lag) {
    double[] g = table.get();
    double column = distances.position(distance);
    if (lags == null) {
      return along(g, 0, column);
    }
    double row = lags.position(lag);
    int below = Math.min((int) row, lags.size() - 2);
    double near = along(g, below, column);
    return near + (row - below) * (along(g, below + 1, column) - near);
  }

  private double along(double[] g, int row, double column) {
    int left = Math.min((int) column, distances.size() - 2);
    int i = row * distances.size() + left;
    return g[i] + (column - left) * (g[i + 1] - g[i]);
  }

  private double[] tabulate() {
    int size = distances.size() * (lags == null ? 1 : lags.size());
    double[] r = new double[size];
    double[] lag = new double[size];
    for (int i = 0; i < size; i++) {
      r[i] = distances.value(i % distances.size());
      lag[i] = i < distances.size() ? 0 : lags.value(i / distances.size());
    }
    Bundle question = new Bundle().putStrings("ask", "pcf").put("r", r);
    double[] g = host.ask(lags == null ? question : question.put("lag", lag)).doubles("g");
    if (g.length != size) {
      throw input(
          "pcf gave %d values for %d distances. It must take a vector and give one value for each.",
          g.length, size);
    }
    for (int i = 0; i < size; i++) {
      if (!(g[i] >= 0) || Double.isInfinite(g[i])) {
        throw input(
            "pcf is %s at distance %.4g%s. It must be finite and not negative up to distance %.4g.",
            g[i], r[i], lags == null ? "" : " and lag " + (float) lag[i], r[size - 1]);
      }
    }
    return g;
  }
}
