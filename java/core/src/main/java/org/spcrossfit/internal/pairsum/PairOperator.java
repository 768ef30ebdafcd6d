package org.spcrossfit.internal.pairsum;

import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.Decay;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Memory;
import org.spcrossfit.internal.support.Workers;

/** The symmetric matrix of g - 1 between the rows of a spatial quadrature. Thread-safe. */
public final class PairOperator {
  private static final int CELLS_PER_WIDTH = 6;
  private static final int MOST_CELLS = 1 << 20;

  private final Grid grid;
  private final int[] cellOfRow;
  private final Fourier fourier;
  private final double[] kernel;

  private PairOperator(Quadrature quadrature, Grid grid, double[][] byLag, Workers workers) {
    this.grid = grid;
    cellOfRow = WorkingGrids.cellsOfRows(quadrature, grid, workers);
    fourier = new Fourier(grid.nx() + byLag[0].length - 1, grid.ny() + byLag.length - 1, workers);
    kernel = fourier.evenSpectrum(byLag);
  }

  /** The operator whose g - 1 is {@code byLag[j][i]} between cells i columns and j rows apart. */
  public static PairOperator of(
      Quadrature quadrature, Grid grid, double[][] byLag, Workers workers) {
    return new PairOperator(quadrature, grid, byLag, workers);
  }

  private static PairOperator of(Quadrature quadrature, Decay excess, Grid grid, Workers workers) {
    int lagsX = WorkingGrids.steps(excess.reach() + grid.dx(), grid.dx(), grid.nx() - 1);
    int lagsY = WorkingGrids.steps(excess.reach() + grid.dy(), grid.dy(), grid.ny() - 1);
    // The paper takes g between the cells' centres, which is sound while clusters span some cells.
    boolean resolved = excess.width() > 2 * Math.max(grid.dx(), grid.dy());
    return of(
        quadrature,
        grid,
        resolved
            ? CellMeans.atCentres(excess, grid.dx(), grid.dy(), lagsX, lagsY)
            : CellMeans.of(excess, grid.dx(), grid.dy(), lagsX, lagsY),
        workers);
  }

  /**
   * The operator for a fitted or known pair correlation.
   *
   * @param taper the share of g(0) - 1 below which g - 1 is set to 0
   * @param workingGrid columns and rows; null takes the pixels, merged if clusters are far wider
   */
  public static PairOperator of(
      Quadrature quadrature, ClusterFit fit, double taper, int[] workingGrid, Workers workers) {
    Grid pixels = quadrature.grid();
    if (!fit.clustered()) {
      Decay none = new Decay(r -> 0, pixels.dx(), 0);
      return of(quadrature, none, WorkingGrids.divided(pixels, 1, 1), workers);
    }
    Decay excess = fit.terms().get(0).space().tapered(taper);
    Grid grid =
        workingGrid == null
            ? WorkingGrids.coarsened(pixels, excess.width() / CELLS_PER_WIDTH, MOST_CELLS)
            : workingGrid(pixels, workingGrid);
    requireRoom(grid);
    return of(quadrature, excess, grid, workers);
  }

  /** The user's columns and rows over the pixels' box, but no finer than the pixels. */
  public static Grid workingGrid(Grid pixels, int[] shape) {
    return WorkingGrids.divided(
        pixels, Math.min(shape[0], pixels.nx()), Math.min(shape[1], pixels.ny()));
  }

  /** Refuses a grid whose transforms cannot fit in the heap. */
  public static void requireRoom(Grid grid) {
    Memory.require(160.0 * grid.nx() * grid.ny(), "The working grid");
  }

  /** K(d) - πd², where d is the taper's distance, and infinite without a taper. */
  public static double excessIntegral(ClusterFit fit, double taper) {
    return fit.clustered()
        ? fit.terms().get(0).space().tapered(taper).disc(Double.POSITIVE_INFINITY)
        : 0;
  }

  /** Sets out[i] to Σ (g - 1)(i, j) rowMass[j]. The two may be the same array. */
  public void apply(double[] rowMass, double[] out) {
    double[] cells = new double[grid.size()];
    for (int row = 0; row < cellOfRow.length; row++) {
      cells[cellOfRow[row]] += rowMass[row];
    }
    double[] sums = fourier.convolve(cells, grid.nx(), grid.ny(), kernel);
    for (int row = 0; row < out.length; row++) {
      out[row] = sums[cellOfRow[row]];
    }
  }
}
