package org.spcrossfit.internal.pairsum;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Binning;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.lattice.Slices;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pcf.PcfProduct;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Computes what clustering adds to a covariance, for one product of a function of distance and one
 * of lag.
 *
 * <p>The double integrals ∬ a(u) c(u - v) b(v) for one separable c, where a and b are mass × a
 * column, by FFT on a lattice.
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
  private final PaddedPlane plane;
  private final int lagsX;
  private final int lagsY;
  private final int lagsT;
  private final TimeModes modes;

  /** Null where the lattice needs no correction from the rows. */
  private final RowForms byRow;

  /** The lattice's padding suits {@code term} and terms close to it. */
  LatticeForms(
      Quadrature quadrature, double[] mass, Binning bins, PcfProduct term, Workers workers) {
    this.quadrature = quadrature;
    this.mass = mass;
    this.bins = bins;
    this.workers = workers;
    Grid grid = bins.grid();
    Slices slices = bins.slices();
    lagsX = WorkingGrids.steps(term.space().reach() + grid.dx(), grid.dx(), grid.nx() - 1);
    lagsY = WorkingGrids.steps(term.space().reach() + grid.dy(), grid.dy(), grid.ny() - 1);
    lagsT =
        WorkingGrids.steps(term.time().reach() + slices.step(), slices.step(), slices.count() - 1);
    plane = new PaddedPlane(grid, lagsX, lagsY, workers);
    modes = new TimeModes(slices.count(), lagsT);
    Grid pixels = quadrature.grid();
    boolean rowsAreCells =
        quadrature.cellular() && !timed() && grid.dx() == pixels.dx() && grid.dy() == pixels.dy();
    byRow =
        bins.spatial() && !rowsAreCells
            ? new RowForms(mass, quadrature.spaceRows(), workers)
            : null;
  }

  /** Whether the rows are volumes in space and time. */
  private boolean timed() {
    return quadrature.layout().placesHaveTimes();
  }

  PairKernel kernel(PcfProduct term) {
    return new PairKernel(term);
  }

  /**
   * For each kernel, the integrals for pairs of columns; a null column is all ones. Only the first
   * {@code whole} of these matrices have more than their diagonal.
   */
  double[][][] sums(double[][] columns, List<PairKernel> kernels, int whole) {
    List<double[]> binned = workers.map(columns.length, j -> modes.of(bins.sums(mass, columns[j])));
    double[][][] sums =
        new Parseval(plane, modes.count(), workers)
            .sums(
                binned.toArray(double[][]::new),
                kernels.stream().map(c -> c.filter).toList(),
                whole);
    if (byRow != null) {
      double[][][] rest =
          byRow.sums(columns, kernels.stream().map(PairKernel::band).toList(), whole);
      for (int k = 0; k < sums.length; k++) {
        Matrices.add(sums[k], 1, rest[k]);
      }
    }
    return sums;
  }

  /** A term on the lattice. In a margin, only the factor for that margin is used. */
  final class PairKernel {
    private final double[][] space;
    private final double[] time;
    private final double whiteNoise;
    private final Parseval.Filter filter;

    private PairKernel(PcfProduct term) {
      Grid grid = bins.grid();
      double step = bins.slices().step();
      space =
          bins.spatial()
              ? CellMeans.of(term.space(), grid.dx(), grid.dy(), lagsX, lagsY)
              : new double[][] {{1}};
      time = timed() || !bins.spatial() ? term.time().sliceMeans(step, lagsT) : new double[] {1};
      double volume = grid.dx() * grid.dy() * (timed() ? step : 1);
      whiteNoise = byRow != null ? whiteNoise(term, volume) : 0;
      filter =
          new Parseval.Filter(plane.evenSpectrum(space), modes.gains(time), whiteNoise / volume);
    }

    /** What a unit of ∫a² inside cells adds, if a is independent between the grains of a cell. */
    private double whiteNoise(PcfProduct term, double volume) {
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

    private RowForms.Tridiagonal band() {
      double[] weight = quadrature.weight();
      int[] stratum = quadrature.stratum();
      double perVolume = whiteNoise * quadrature.events().replicates();
      double self = quadrature.dummyDensity() == null ? 0 : space[0][0] * time[0] - filter.shift();
      // Two points make two of the four ordered pairs that their stratum stands for.
      IntToDoubleFunction partners =
          row ->
              stratum[row] == stratum[row - 1]
                  ? mass[row] * mass[row - 1] * between(row, row - 1)
                  : 0;
      return new RowForms.Tridiagonal(
          row -> mass[row] * mass[row] * (perVolume / weight[row] - self),
          stratum == null ? null : partners);
    }

    private double between(int row, int other) {
      int nx = bins.grid().nx();
      int i = Math.abs(bins.cell(row) % nx - bins.cell(other) % nx);
      int j = Math.abs(bins.cell(row) / nx - bins.cell(other) / nx);
      int k = Math.abs(bins.slice(row) - bins.slice(other));
      if (i > lagsX || j > lagsY || k >= time.length) {
        return 0;
      }
      return space[j][i] * time[k] - (i + j + k == 0 ? filter.shift() : 0);
    }
  }
}
