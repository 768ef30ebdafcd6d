package org.spcrossfit.internal.correlation;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.spcrossfit.internal.correlation.LatticeForms.Column;
import org.spcrossfit.internal.correlation.LatticeForms.Kernel;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/** The pair sums of one term of g - 1, on a lattice chosen for it, in any layout of rows. */
final class TermSums {
  private static final int CELLS_PER_WIDTH = 12;
  private static final int CELLS_PER_WIDTH_IN_TIME = 4;
  private static final int MOST_CELLS = 1 << 20;
  private static final int MOST_SLICES = 4096;
  private static final int MOST_SPECTRUM_VALUES = 1 << 24;

  private final Term term;
  private final Workers workers;
  private final LatticeForms forms;
  private final Kernel kernel;
  private final LatticeForms timeForms;
  private final Kernel timeKernel;
  private final double total;

  /** The sum for a pair of columns. */
  @FunctionalInterface
  interface Sums {
    double of(int j, int l);
  }

  /** The lattice is small enough to hold the spectra of this many columns. */
  TermSums(Quadrature quadrature, double[] mass, Term term, int columns, Workers workers) {
    this.term = term;
    this.workers = workers;
    forms = new LatticeForms(quadrature, mass, bins(quadrature, columns), term, workers);
    kernel = forms.kernel(term);
    if (quadrature.margins()) {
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
    if (quadrature.period() == null || quadrature.margins()) {
      return Binning.of(quadrature, Lattices.coarsened(pixels, side, most), Slices.NONE, workers);
    }
    double length = quadrature.period().length();
    double step = Math.max(term.time().width() / CELLS_PER_WIDTH, length / MOST_SLICES);
    if (step >= length) {
      Slices whole = Slices.near(quadrature, length);
      return Binning.of(quadrature, Lattices.coarsened(pixels, side, most), whole, workers);
    }
    // Short of room, cells and slices become equally coarse, measured against the clusters.
    for (; ; step *= 1.1) {
      double widths = Math.max(1.0 / CELLS_PER_WIDTH_IN_TIME, step / term.time().width());
      Grid grid = Lattices.coarsened(pixels, widths * term.space().width(), MOST_CELLS);
      Slices slices = Slices.near(quadrature, step);
      if ((double) grid.size() * slices.count() <= Math.max(1, most / 2)) {
        return Binning.of(quadrature, grid, slices, workers);
      }
    }
  }

  /** Transforms the columns once. The result gives their sums under this term or one near it. */
  Function<Term, Sums> transform(double[][] influence) {
    int count = influence.length;
    if (timeForms == null) {
      List<Column> columns = workers.map(count, j -> forms.column(influence[j]));
      return other -> {
        Kernel c = other.equals(term) ? kernel : forms.kernel(other);
        return (j, l) -> c.form(columns.get(j), columns.get(l));
      };
    }
    List<Column> s = workers.map(count + 1, j -> forms.column(j < count ? influence[j] : null));
    List<Column> t = workers.map(count + 1, j -> timeForms.column(j < count ? influence[j] : null));
    return other ->
        other.equals(term)
            ? products(kernel, s, timeKernel, t)
            : products(forms.kernel(other), s, timeForms.kernel(other), t);
  }

  /** In the margins layout, mass is a product and a column a sum. The last column is all ones. */
  private Sums products(Kernel space, List<Column> s, Kernel time, List<Column> t) {
    int one = s.size() - 1;
    List<Double> spaceOne = workers.map(s.size(), j -> space.form(s.get(j), s.get(one)));
    List<Double> timeOne = workers.map(t.size(), j -> time.form(t.get(j), t.get(one)));
    return (j, l) ->
        (space.form(s.get(j), s.get(l)) * timeOne.get(one)
                + spaceOne.get(j) * timeOne.get(l)
                + spaceOne.get(l) * timeOne.get(j)
                + spaceOne.get(one) * time.form(t.get(j), t.get(l)))
            / (total * total);
  }
}
