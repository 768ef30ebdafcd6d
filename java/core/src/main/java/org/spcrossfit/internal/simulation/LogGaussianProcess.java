package org.spcrossfit.internal.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.support.Workers;

/**
 * A log-Gaussian Cox process with a given mean intensity. The field has its own grid, which is fine
 * beside the scale of the correlation whatever the pixels of the intensity.
 *
 * <p>In time, a field with a duration is drawn afresh at the events of a Poisson process of rate 1
 * / duration, which multiplies g - 1 by exp(-lag / duration).
 */
final class LogGaussianProcess implements PointProcess {
  private static final int CELLS_PER_SCALE = 10;
  private static final int LONGEST_SIDE = 1024;

  /** A miss in g, or in the field's resolution, that is worth a warning. */
  private static final double NOTICEABLE_MISS = 0.01;

  private static final int LEAST_CELLS_PER_SCALE = 2;

  private record LogField(GaussianField field, double variance) {
    /** The factor on each cell, of mean 1, times {@code base} unless that is null. */
    double[] factors(UniformRandomProvider random, double[] base) {
      double[] values = field.draw(random);
      for (int cell = 0; cell < values.length; cell++) {
        values[cell] = Math.exp(values[cell] - variance / 2) * (base == null ? 1 : base[cell]);
      }
      return values;
    }
  }

  private final Period period;
  private final PoissonProcess conditional;
  private final LogField first;
  private final double duration;

  /** Present only beside a short-lived first layer. */
  private final LogField lasting;

  private final List<String> warnings = new ArrayList<>();

  LogGaussianProcess(MeanIntensity intensity, ClusterFit clusters, Workers workers) {
    List<ClusterFit> parts = clusters.components();
    Grid cells = cells(intensity.window().box(), parts);
    period = intensity.period();
    conditional = new PoissonProcess(intensity, cells, workers);
    duration = parts.get(0).parameters().getOrDefault("duration", Double.POSITIVE_INFINITY);
    if (parts.size() == 1) {
      first = layer(cells, parts.get(0), 1, workers);
      lasting = null;
    } else {
      // Fields multiply where the fit's g - 1 add, so the first is weakened to match g at 0.
      double power =
          Math.log(clusters.g(0, 0) / parts.get(1).g(0, 0)) / Math.log(parts.get(0).g(0, 0));
      first = layer(cells, parts.get(0), power, workers);
      lasting = layer(cells, parts.get(1), 1, workers);
      reportMiss(clusters, parts, power, cells);
    }
  }

  @Override
  public void draw(UniformRandomProvider random, Sink sink) {
    double[] base = lasting == null ? null : lasting.factors(random, null);
    if (period == null || Double.isInfinite(duration)) {
      conditional.draw(first.factors(random, base), period, random, sink);
      return;
    }
    ZigguratSampler.Exponential lifetime = ZigguratSampler.Exponential.of(random);
    double start = period.start();
    while (start < period.end()) {
      double end = Math.min(period.end(), start + duration * lifetime.sample());
      conditional.draw(first.factors(random, base), new Period(start, end), random, sink);
      start = end;
    }
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** The layer whose pair correlation is that of {@code part} to a power. */
  private LogField layer(Grid cells, ClusterFit part, double power, Workers workers) {
    Map<String, Double> parameters = part.parameters();
    double variance = power * parameters.get("var");
    double nu = parameters.getOrDefault("nu", Double.NaN);
    GaussianField field =
        GaussianField.of(cells, part.covariance(), variance, parameters.get("scale"), nu, workers);
    warnings.addAll(field.warnings());
    return new LogField(field, variance);
  }

  private Grid cells(double[] box, List<ClusterFit> parts) {
    double width = box[2] - box[0];
    double height = box[3] - box[1];
    // A large variance makes g fall faster than the field's correlation.
    double scale =
        parts.stream()
            .map(ClusterFit::parameters)
            .mapToDouble(p -> p.get("scale") / Math.max(1, p.get("var") / 2))
            .min()
            .orElseThrow();
    double step = Math.max(scale / CELLS_PER_SCALE, Math.max(width, height) / LONGEST_SIDE);
    if (step > scale / LEAST_CELLS_PER_SCALE) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The LGCP's field is simulated on pixels of %.3g, which is coarse beside its scale,"
                  + " so the patterns are more clustered than the model. Use a smaller window.",
              step));
    }
    int nx = (int) Math.max(1, Math.rint(width / step));
    int ny = (int) Math.max(1, Math.rint(height / step));
    // Across a window narrower than a cell, the cell overhangs it, to keep the torus small.
    return new Grid(
        box[0],
        box[1],
        nx > 1 ? width / nx : Math.max(width, step),
        ny > 1 ? height / ny : Math.max(height, step),
        nx,
        ny);
  }

  private void reportMiss(ClusterFit whole, List<ClusterFit> parts, double power, Grid cells) {
    double miss = 0;
    for (int step = 1; step <= Math.max(cells.nx(), cells.ny()); step++) {
      double r = step * cells.dx();
      double simulated = Math.pow(parts.get(0).g(r, 0), power) * parts.get(1).g(r, 0);
      miss = Math.max(miss, Math.abs(simulated / whole.g(r, 0) - 1));
    }
    if (miss > NOTICEABLE_MISS) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "No LGCP has exactly the fitted sum of short-lived and lasting clusters. The"
                  + " simulated pair correlation differs from it by up to %.0f%%.",
              100 * miss));
    }
  }
}
