package org.spcrossfit.internal.simulation;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.support.Workers;

/** An inhomogeneous Poisson process, by thinning one that is uniform within each cell of a grid. */
final class PoissonProcess implements PointProcess {
  /** More proposals than this in one cell could never be stored. */
  private static final double MOST_PROPOSALS = 1e12;

  private final MeanIntensity intensity;
  private final Grid cells;
  private final double[] ceiling;
  private final Workers workers;

  PoissonProcess(MeanIntensity intensity, Grid cells, Workers workers) {
    this.intensity = intensity;
    this.cells = cells;
    this.ceiling = cells.equals(intensity.grid()) ? intensity.peaks() : ceiling(intensity, cells);
    this.workers = workers;
  }

  @Override
  public void draw(UniformRandomProvider random, Sink sink) {
    draw(null, intensity.period(), random, sink);
  }

  /**
   * Draws with the intensity multiplied by a factor on each cell.
   *
   * @param factor null for 1
   * @param span the part of the period to draw in; null for a spatial pattern
   */
  void draw(double[] factor, Period span, UniformRandomProvider random, Sink sink) {
    ZigguratSampler.Exponential gaps = ZigguratSampler.Exponential.of(random);
    double volume = cells.dx() * cells.dy() * (span == null ? 1 : span.length());
    // The cells' expected counts are laid end to end under one Poisson process of unit rate.
    double next = gaps.sample();
    for (int cell = 0; cell < ceiling.length; cell++) {
      double expected = ceiling[cell] * volume * (factor == null ? 1 : factor[cell]);
      if (expected > MOST_PROPOSALS) {
        throw input("The simulated intensity is too high to draw from. Lower it, or its variance.");
      }
      for (; next < expected; next += gaps.sample()) {
        workers.checkpoint();
        int row = cell / cells.nx();
        double x = cells.x0() + (cell % cells.nx() + random.nextDouble()) * cells.dx();
        double y = cells.y0() + (row + random.nextDouble()) * cells.dy();
        double t = span == null ? Double.NaN : span.start() + random.nextDouble() * span.length();
        if (intensity.exceeds(random.nextDouble() * ceiling[cell], x, y, t)) {
          sink.accept(x, y, t);
        }
      }
      next -= expected;
    }
  }

  /** The highest intensity on any pixel that meets each cell. */
  private static double[] ceiling(MeanIntensity intensity, Grid cells) {
    Grid pixels = intensity.grid();
    double[] peaks = intensity.peaks();
    double[] ceiling = new double[cells.size()];
    for (int j = 0; j < cells.ny(); j++) {
      int[] rows = overlap(cells.y0() + j * cells.dy() - pixels.y0(), cells.dy(), pixels.dy());
      for (int i = 0; i < cells.nx(); i++) {
        int[] columns = overlap(cells.x0() + i * cells.dx() - pixels.x0(), cells.dx(), pixels.dx());
        double highest = 0;
        for (int row = rows[0]; row < Math.min(rows[1], pixels.ny()); row++) {
          for (int column = columns[0]; column < Math.min(columns[1], pixels.nx()); column++) {
            highest = Math.max(highest, peaks[row * pixels.nx() + column]);
          }
        }
        ceiling[j * cells.nx() + i] = highest;
      }
    }
    return ceiling;
  }

  /** The first pixel that an interval meets, and the one after the last. */
  private static int[] overlap(double start, double length, double step) {
    return new int[] {
      (int) Math.max(0, Math.floor(start / step)), (int) Math.ceil((start + length) / step)
    };
  }
}
