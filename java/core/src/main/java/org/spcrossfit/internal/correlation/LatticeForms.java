package org.spcrossfit.internal.correlation;

import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * The double integrals ∬ a(u) c(u - v) b(v) for one separable c, where a and b are mass × a column,
 * by FFT on a lattice.
 *
 * <p>Two corrections need the rows themselves. Variation inside a cell, which binning erases, is
 * put back as white noise at the scale of a pixel; that is exact for clusters smaller than a pixel.
 * And the pairs that random dummy points form with themselves are removed.
 */
final class LatticeForms {
  private final Quadrature quadrature;
  private final double[] mass;
  private final Binning bins;
  private final Workers workers;
  private final Fourier fourier;
  private final int lagsX;
  private final int lagsY;
  private final int lagsT;
  private final boolean rowsAreCells;

  /** A column, null for all ones, with the spectrum of mass × column. */
  @SuppressWarnings("ArrayRecordComponent")
  record Column(double[] values, double[] spectrum) {}

  /** The lattice's padding suits {@code term} and terms close to it. */
  LatticeForms(Quadrature quadrature, double[] mass, Binning bins, Term term, Workers workers) {
    this.quadrature = quadrature;
    this.mass = mass;
    this.bins = bins;
    this.workers = workers;
    Grid grid = bins.grid();
    Slices slices = bins.slices();
    lagsX = Lattices.steps(term.space().reach() + grid.dx(), grid.dx(), grid.nx() - 1);
    lagsY = Lattices.steps(term.space().reach() + grid.dy(), grid.dy(), grid.ny() - 1);
    lagsT = Lattices.steps(term.time().reach() + slices.step(), slices.step(), slices.count() - 1);
    fourier = new Fourier(grid.nx() + lagsX, grid.ny() + lagsY, slices.count() + lagsT, workers);
    Grid pixels = quadrature.grid();
    rowsAreCells =
        quadrature.cellular() && !timed() && grid.dx() == pixels.dx() && grid.dy() == pixels.dy();
  }

  /** Whether the rows are volumes in space and time. */
  private boolean timed() {
    return quadrature.period() != null && !quadrature.margins();
  }

  Column column(double[] values) {
    Grid grid = bins.grid();
    double[] sums = bins.sums(mass, values);
    return new Column(values, fourier.forward(sums, grid.nx(), grid.ny(), bins.slices().count()));
  }

  Kernel kernel(Term term) {
    return new Kernel(term);
  }

  /** A term on the lattice. In a margin, only the factor for that margin is used. */
  final class Kernel {
    private final double[][] space;
    private final double[] time;
    private final double[] spaceSpectrum;
    private final double[] timeSpectrum;
    private final double whiteNoise;
    private final double shift;

    /** The kernel between each stratified point and the row before it, if that is its partner. */
    private final double[] partner;

    private Kernel(Term term) {
      Grid grid = bins.grid();
      double step = bins.slices().step();
      space =
          bins.spatial()
              ? CellMeans.of(term.space(), grid.dx(), grid.dy(), lagsX, lagsY)
              : new double[][] {{1}};
      time = timed() || !bins.spatial() ? term.time().sliceMeans(step, lagsT) : new double[] {1};
      spaceSpectrum = fourier.evenSpectrum(space);
      timeSpectrum = fourier.evenSpectrum(time);
      double volume = grid.dx() * grid.dy() * (timed() ? step : 1);
      whiteNoise = bins.spatial() && !rowsAreCells ? whiteNoise(term, volume) : 0;
      shift = whiteNoise / volume;
      int[] stratum = quadrature.stratum();
      partner = stratum == null ? null : new double[stratum.length];
      for (int row = 1; stratum != null && row < stratum.length; row++) {
        partner[row] =
            stratum[row] >= 0 && stratum[row] == stratum[row - 1] ? between(row, row - 1) : 0;
      }
    }

    /** What a unit of ∫a² inside cells adds, if a is independent between the grains of a cell. */
    private double whiteNoise(Term term, double volume) {
      Grid grid = bins.grid();
      double dx = Math.min(quadrature.grid().dx(), grid.dx() / 2);
      double dy = Math.min(quadrature.grid().dy(), grid.dy() / 2);
      double grain = dx * dy;
      double mean = CellMeans.within(term.space(), dx, dy);
      if (timed()) {
        double step = bins.slices().step();
        double[] breaks = quadrature.timeBreaks();
        double own = breaks == null ? step : quadrature.period().length() / (breaks.length - 1);
        double dt = Math.min(own, bins.slices().count() == 1 ? step : step / 2);
        grain *= dt;
        mean *= term.time().sliceMeans(dt, 0)[0];
      }
      return grain * volume / (volume - grain) * (mean - space[0][0] * time[0]);
    }

    double form(Column a, Column b) {
      double sum = fourier.form(a.spectrum(), b.spectrum(), spaceSpectrum, timeSpectrum, shift);
      return bins.spatial() && !rowsAreCells ? sum + byRow(a.values(), b.values()) : sum;
    }

    private double byRow(double[] a, double[] b) {
      return workers
          .sum(quadrature.spaceRows(), 1, (from, to, sum) -> sum[0] = byRow(a, b, from, to))[0];
    }

    private double byRow(double[] a, double[] b, int from, int to) {
      double[] weight = quadrature.weight();
      double perVolume = whiteNoise * quadrature.events().replicates();
      double self = quadrature.dummyDensity() == null ? 0 : space[0][0] * time[0] - shift;
      double sum = 0;
      for (int row = from; row < to; row++) {
        if (mass[row] == 0) {
          continue;
        }
        sum += amount(a, row) * amount(b, row) * (perVolume / weight[row] - self);
        // Two points make two of the four ordered pairs that their stratum stands for.
        if (partner != null && partner[row] != 0) {
          double both = amount(a, row) * amount(b, row - 1) + amount(a, row - 1) * amount(b, row);
          sum += both * partner[row];
        }
      }
      return sum;
    }

    private double amount(double[] column, int row) {
      return column == null || mass[row] == 0 ? mass[row] : mass[row] * column[row];
    }

    private double between(int row, int other) {
      int nx = bins.grid().nx();
      int i = Math.abs(bins.cell(row) % nx - bins.cell(other) % nx);
      int j = Math.abs(bins.cell(row) / nx - bins.cell(other) / nx);
      int k = Math.abs(bins.slice(row) - bins.slice(other));
      if (i > lagsX || j > lagsY || k >= time.length) {
        return 0;
      }
      return space[j][i] * time[k] - (i + j + k == 0 ? shift : 0);
    }
  }
}
