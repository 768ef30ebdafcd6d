package org.spcrossfit.internal.scales;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/** The double integrals ∬ μh μhᵀ (g - 1) for the g of one margin. Thread-safe. */
final class MarginSums {
  private final ScaleLattice lattice;
  private final double[] mass;
  private final Workers workers;

  /**
   * g - 1 as a sum of products: a kernel across the cells, its gain, and one through the layers.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Factors(double[] across, double[] gain, double[] through) {}

  private final List<Factors> terms = new ArrayList<>();

  /** The part of g - 1 that is narrower than a cell or briefer than a layer. */
  private final double nugget;

  private final double[] mean;

  MarginSums(ScaleLattice lattice, double[] mass, PowerFit fit, Workers workers) {
    this.lattice = lattice;
    this.mass = mass;
    this.workers = workers;
    Octaves across = lattice.across();
    int count = across.components();
    int last = lattice.through().components() - 1;
    if (fit.amounts().length != lattice.components() || fit.df().length != lattice.bands()) {
      throw input("The saved clustering is damaged. Fit the model again.");
    }
    double unresolved = 0;
    for (int n = 0; n <= last; n++) {
      double[] kernel = new double[lattice.cells()];
      for (int k = 0; k < count; k++) {
        double amount = fit.amounts()[n * count + k];
        if (amount > 0) {
          Matrices.add(kernel, amount, across.componentKernel(k));
          unresolved += k == count - 1 || (last > 0 && n == last) ? amount : 0;
        }
      }
      if (kernel[0] > 0) {
        double[] gain = across.weighted(across.gain(kernel));
        terms.add(new Factors(kernel, gain, lattice.through().componentKernel(n)));
      }
    }
    nugget = variesWithinCells() ? unresolved : 0;
    mean = nugget > 0 ? lattice.sums(mass, null) : null;
  }

  /** Whether differences between the rows of one cell belong to this margin. */
  private boolean variesWithinCells() {
    Quadrature quadrature = lattice.quadrature();
    boolean rowsHaveNoTime = !quadrature.layout().placesHaveTimes();
    return !lattice.cutsPixels()
        && switch (lattice.mesh().margin()) {
          case SPACE -> rowsHaveNoTime;
          case TIME -> false;
          case BOTH -> true;
        };
  }

  /** The sums for each pair of columns, and each column's own sum split among the bands. */
  @SuppressWarnings("ArrayRecordComponent")
  record MarginExcess(double[][] matrix, double[][] byBand) {}

  MarginExcess of(double[][] columns) {
    int count = columns.length;
    double[][] maps =
        workers.map(count, j -> lattice.sums(mass, columns[j])).toArray(double[][]::new);
    List<double[][]> spectra = workers.map(count, j -> lattice.spectra(maps[j]));
    double[][] matrix = new double[count][count];
    workers.each(count, j -> fillRow(spectra, j, matrix));
    if (lattice.quadrature().dummyDensity() != null || lattice.quadrature().eventsAlone()) {
      Matrices.add(matrix, -1, dummyNoise(columns));
    }
    double[][] byBand =
        workers
            .map(count, j -> byBand(spectra.get(j), Math.max(0, matrix[j][j])))
            .toArray(double[][]::new);
    if (nugget > 0) {
      double[][] within = withinCells(columns, maps);
      Matrices.add(matrix, nugget, within);
      for (int j = 0; j < count; j++) {
        byBand[j][lattice.bands() - 1] += nugget * Math.max(0, within[j][j]);
      }
    }
    return new MarginExcess(matrix, byBand);
  }

  private void fillRow(List<double[][]> spectra, int j, double[][] matrix) {
    double[][] own = spectra.get(j);
    double[][] filtered = new double[own.length][own[0].length];
    for (Factors term : terms) {
      for (int from = 0; from < own.length; from++) {
        double[] layer = Fourier.filtered(own[from], term.gain);
        for (int to = 0; to < own.length; to++) {
          Matrices.add(filtered[to], term.through[Math.abs(to - from)], layer);
        }
      }
    }
    for (int l = j; l < matrix.length; l++) {
      for (int t = 0; t < own.length; t++) {
        matrix[j][l] += Products.dot(filtered[t], spectra.get(l)[t], filtered[t].length);
      }
      matrix[l][j] = matrix[j][l];
    }
  }

  /** The pairs that random points form with themselves, which no two events would. */
  private double[][] dummyNoise(double[][] columns) {
    int[] stratum = lattice.quadrature().stratum();
    double atZero = excess(0, 0);
    IntToDoubleFunction partners =
        row ->
            stratum[row] == stratum[row - 1]
                ? -mass[row]
                    * mass[row - 1]
                    * excess(lattice.cellLag(row, row - 1), lattice.layerLag(row, row - 1))
                : 0;
    return new RowForms(mass, mass.length, workers)
        .gram(
            columns,
            new RowForms.Tridiagonal(
                row -> mass[row] * mass[row] * atZero, stratum == null ? null : partners));
  }

  private double excess(int cellLag, int layerLag) {
    double sum = 0;
    for (Factors term : terms) {
      sum += term.across[cellLag] * term.through[layerLag];
    }
    return sum;
  }

  /**
   * A nugget may be as narrow as events at one address, so it also meets the variation that summing
   * over a cell erases: the cell's mass times Σ μ (h - its mean there)².
   */
  private double[][] withinCells(double[][] columns, double[][] maps) {
    // A row that spans several layers has its share in each.
    double[] weight = new double[mass.length];
    lattice.each(mass, (row, at, share) -> weight[row] += share * mass[row] * mean[at]);
    double[][] within =
        new RowForms(mass, mass.length, workers)
            .gram(columns, new RowForms.Tridiagonal(row -> weight[row], null));
    Matrices.add(
        within,
        -1,
        new RowForms(mean, mean.length, workers)
            .gram(maps, new RowForms.Tridiagonal(at -> 1, null)));
    return within;
  }

  /** {@code total} shared among the bands, in proportion to the column's power under g - 1. */
  private double[] byBand(double[][] spectra, double total) {
    Octaves through = lattice.through();
    int bands = lattice.across().bands();
    double[][] power = lattice.power(spectra);
    double[] sums = new double[lattice.bands()];
    for (Factors term : terms) {
      double[][] byLag = new double[power.length][];
      Arrays.setAll(byLag, lag -> lattice.across().byBand(Matrices.product(power[lag], term.gain)));
      double[] gain = through.gain(term.through);
      for (int m = 0; m < through.bands(); m++) {
        double[] kernel = through.kernel(Matrices.product(gain, through.bandGain(m)));
        for (int lag = 0; lag < power.length; lag++) {
          for (int j = 0; j < bands; j++) {
            sums[m * bands + j] += kernel[lag] * byLag[lag][j];
          }
        }
      }
    }
    Arrays.setAll(sums, j -> Math.max(0, sums[j]));
    double found = Arrays.stream(sums).sum();
    return found > 0 ? Arrays.stream(sums).map(sum -> sum * total / found).toArray() : sums;
  }
}
