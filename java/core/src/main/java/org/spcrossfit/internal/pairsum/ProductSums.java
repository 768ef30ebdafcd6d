package org.spcrossfit.internal.pairsum;

import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Binning;
import org.spcrossfit.internal.lattice.Slices;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.pairsum.LatticeForms.PairKernel;
import org.spcrossfit.internal.pcf.PcfProduct;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Workers;

/** The pair sums of one term of g - 1, on a lattice chosen for it, in any layout of rows. */
final class ProductSums {
  private static final int CELLS_PER_WIDTH = 12;
  private static final int CELLS_PER_WIDTH_IN_TIME = 4;
  private static final int MOST_CELLS = 1 << 20;
  private static final int MOST_SLICES = 4096;
  private static final int MOST_SPECTRUM_VALUES = 1 << 24;

  private final PcfProduct term;
  private final Workers workers;
  private final LatticeForms forms;
  private final PairKernel kernel;
  private final LatticeForms timeForms;
  private final PairKernel timeKernel;
  private final double total;

  /** The lattice is small enough to hold the spectra of this many columns. */
  ProductSums(Quadrature quadrature, double[] mass, PcfProduct term, int columns, Workers workers) {
    this.term = term;
    this.workers = workers;
    forms = new LatticeForms(quadrature, mass, bins(quadrature, columns), term, workers);
    kernel = forms.kernel(term);
    if (quadrature.layout() instanceof RowLayout.Margins) {
      Slices slices = Slices.near(quadrature, quadrature.period().length() / MOST_SLICES);
      timeForms =
          new LatticeForms(quadrature, mass, Binning.inTime(quadrature, slices), term, workers);
      timeKernel = timeForms.kernel(term);
      total = Arrays.stream(mass, 0, quadrature.spaceRows()).sum();
    } else {
      timeForms = null;
      timeKernel = null;
      total = Double.NaN;
    }
  }

  private Binning bins(Quadrature quadrature, int columns) {
    Grid pixels = quadrature.grid();
    double most = Math.min(MOST_CELLS, MOST_SPECTRUM_VALUES / 4.0 / columns);
    if (!quadrature.cellular()) {
      // A cell should hold some of the points that stand for it.
      boolean random = quadrature.dummyDensity() != null;
      most = Math.min(most, quadrature.rows() * (random ? 4 : 0.5));
    }
    double side = term.space().width() / CELLS_PER_WIDTH;
    if (!quadrature.layout().placesHaveTimes()) {
      return Binning.of(
          quadrature, WorkingGrids.coarsened(pixels, side, most), Slices.NONE, workers);
    }
    double length = quadrature.period().length();
    double step = Math.max(term.time().width() / CELLS_PER_WIDTH, length / MOST_SLICES);
    if (step >= length) {
      Slices whole = Slices.near(quadrature, length);
      return Binning.of(quadrature, WorkingGrids.coarsened(pixels, side, most), whole, workers);
    }
    // Short of room, cells and slices become equally coarse, measured against the clusters.
    for (; ; step *= 1.1) {
      double widths = Math.max(1.0 / CELLS_PER_WIDTH_IN_TIME, step / term.time().width());
      Grid grid = WorkingGrids.coarsened(pixels, widths * term.space().width(), MOST_CELLS);
      Slices slices = Slices.near(quadrature, step);
      if ((double) grid.size() * slices.count() <= Math.max(1, most / 2)) {
        return Binning.of(quadrature, grid, slices, workers);
      }
    }
  }

  /** The matrix of sums under this term, and then at least its diagonal under each nearby term. */
  double[][][] of(double[][] influence, List<PcfProduct> near) {
    List<PairKernel> kernels = kernels(forms, kernel, near);
    if (timeForms == null) {
      return forms.sums(influence, kernels, 1);
    }
    double[][] withOnes = Arrays.copyOf(influence, influence.length + 1);
    double[][][] sums = forms.sums(withOnes, kernels, kernels.size());
    double[][][] inTime =
        timeForms.sums(withOnes, kernels(timeForms, timeKernel, near), kernels.size());
    Arrays.setAll(sums, k -> products(sums[k], inTime[k]));
    return sums;
  }

  private List<PairKernel> kernels(LatticeForms lattice, PairKernel own, List<PcfProduct> near) {
    return workers.map(1 + near.size(), k -> k == 0 ? own : lattice.kernel(near.get(k - 1)));
  }

  /** In the margins layout, mass is a product and a column a sum. The last column is all ones. */
  private double[][] products(double[][] space, double[][] time) {
    int one = space.length - 1;
    double[][] sums = new double[one][one];
    for (int j = 0; j < one; j++) {
      for (int l = 0; l < one; l++) {
        double mixed = space[j][one] * time[l][one] + space[l][one] * time[j][one];
        sums[j][l] =
            (space[j][l] * time[one][one] + mixed + space[one][one] * time[j][l]) / (total * total);
      }
    }
    return sums;
  }
}
