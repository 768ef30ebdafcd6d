package org.spcrossfit.internal.scales;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * How much of each band's power is left in the residuals of a fit.
 *
 * <p>The residuals are ε - D Fᵀε, where a column of F says how an event moves one coefficient and
 * the same column of D how that moves the expected counts. If ε has the covariance Σ, band B is
 * left with tr(BΣ) - 2 tr(B D FᵀΣ) + tr(DᵀB D FᵀΣF). A column takes about one degree of freedom,
 * which matters only in the coarse bands, so a coarse mesh is enough.
 */
final class RemovedPower {
  /** Keeps a band that the fit has emptied from being divided by. */
  private static final double LEAST_SHARE = 1e-9;

  private static final double ABSORBED = 0.99;

  private final ScaleLattice lattice;
  private final double[] mean;

  /** D and μF as maps, and FᵀμF from the rows. */
  private final double[][] shifts;

  private final double[][] responses;
  private final double[][] gram;

  /** By band and then Poisson or component: the power before fitting, and the change. */
  private final double[][] before;

  private final double[][] change;

  /** By band, what the columns' variation inside the cells adds, if events are independent. */
  private final double[] withinCells;

  /** {@code mass} already holds the damping. */
  RemovedPower(ScaleLattice coarse, double[] mass, ResidualField fit, Workers workers) {
    lattice = coarse;
    mean = coarse.sums(mass, null);
    int p = fit.influence().length;
    double[][] splines = fit.splines() == null ? new double[0][] : splineMaps(fit.splines(), mass);
    shifts = new double[p + splines.length][];
    responses = new double[shifts.length][];
    gram = new double[shifts.length][shifts.length];
    workers.each(
        p,
        j -> {
          shifts[j] = coarse.sums(mass, fit.efficient()[j]);
          responses[j] = coarse.sums(fit.mass(), fit.influence()[j]);
        });
    RowForms.Tridiagonal poisson =
        new RowForms.Tridiagonal(row -> fit.mass()[row] * fit.mass()[row] / mass[row], null);
    double[][] ofTheta = new RowForms(mass, mass.length, workers).gram(fit.influence(), poisson);
    for (int a = 0; a < shifts.length; a++) {
      // θ's influence is orthogonal to the splines, so the Gram matrix has two blocks.
      double[] block = a < p ? ofTheta[a] : fit.splines().gram()[a - p];
      System.arraycopy(block, 0, gram[a], a < p ? 0 : p, block.length);
      if (a >= p) {
        shifts[a] = splines[a - p];
        responses[a] = splines[a - p];
      }
    }

    Filters bands = Filters.bands(coarse);
    Filters components = Filters.components(coarse);
    before = unfitted(bands, components);
    change = new double[coarse.bands()][1 + coarse.components()];
    withinCells = new double[coarse.bands()];
    for (Removal column : workers.map(shifts.length, a -> column(a, bands, components))) {
      Matrices.add(change, 1, column.change);
      Matrices.add(withinCells, 1, column.withinCells);
    }
  }

  private double[][] splineMaps(ResidualField.Splines hat, double[] mass) {
    int k = hat.root().numRows;
    DMatrixRMaj sums = new DMatrixRMaj(lattice.size(), k);
    lattice.each(
        mass, (row, at, share) -> hat.rows().add(row, share * mass[row], sums.data, at * k));
    DMatrixRMaj maps = CommonOps_DDRM.multTransAB(hat.root(), sums, null);
    return Products.rows(maps.data, maps.numRows);
  }

  private double[][] unfitted(Filters bands, Filters components) {
    double[][] pairs = lattice.pairsByLag(mean);
    double count = Arrays.stream(mean).sum();
    double[][] power = new double[lattice.bands()][1 + lattice.components()];
    for (int j = 0; j < power.length; j++) {
      double[] band = bands.kernel(j);
      power[j][0] = band[0] * count;
      for (int at = 0; at < band.length; at++) {
        band[at] *= pairs[at / lattice.cells()][at % lattice.cells()];
      }
      for (int k = 0; k < lattice.components(); k++) {
        power[j][1 + k] = Matrices.dot(band, components.kernel(k));
      }
    }
    return power;
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Removal(double[][] change, double[] withinCells) {}

  /** One column's terms of the traces, with its pairs with the columns from itself onwards. */
  private Removal column(int a, Filters bands, Filters components) {
    int size = lattice.size();
    int count = shifts.length;
    double[][] spectra = lattice.spectra(shifts[a]);
    double[][] banded = bands.apply(spectra);
    double[][] spread =
        components.apply(shifts[a] == responses[a] ? spectra : lattice.spectra(responses[a]));

    // Row 0 is the Poisson part. covariances[k] is FᵀΣF, and carried[k] is ΣF.
    double[][] covariances = new double[1 + spread.length][count];
    double[][] carried = new double[1 + spread.length][];
    covariances[0] = gram[a];
    carried[0] = responses[a];
    for (int k = 0; k < spread.length; k++) {
      Products.addEach(spread[k], responses, a, size, covariances[1 + k], 0);
      carried[1 + k] = Matrices.product(mean, spread[k]);
    }
    double[] cellMeans = new double[size];
    Arrays.setAll(cellMeans, at -> mean[at] > 0 ? -responses[a][at] / mean[at] : 0);
    double[] within = gram[a].clone();
    Products.addEach(cellMeans, responses, a, size, within, 0);

    Removal column = new Removal(new double[banded.length][], new double[banded.length]);
    for (int j = 0; j < banded.length; j++) {
      double[] inBand = new double[count];
      Products.addEach(banded[j], shifts, a, size, inBand, 0);
      inBand[a] /= 2;
      double[] terms = new double[carried.length];
      Products.addEach(banded[j], carried, 0, size, terms, 0);
      Arrays.setAll(terms, k -> 2 * (Matrices.dot(inBand, covariances[k]) - terms[k]));
      column.change[j] = terms;
      column.withinCells[j] = 2 * Matrices.dot(inBand, within);
    }
    return column;
  }

  /** By band of a finer lattice, the power left of the Poisson part and then of each component. */
  double[][] left(ScaleLattice fine, BandPower power) {
    // What varies inside the coarse cells meets the power of the next band that the fine ones have.
    int next =
        Math.min(lattice.through().bands(), fine.through().bands() - 1) * fine.across().bands()
            + Math.min(lattice.across().bands(), fine.across().bands() - 1);
    double[][] left = new double[fine.bands()][1 + fine.components()];
    for (int j = 0; j < left.length; j++) {
      int band = coarseBand(fine, j);
      left[j][0] = power.poisson()[j] * share(band, 0);
      for (int k = 0; k < fine.components(); k++) {
        if (absorbed(coarseComponent(fine, k))) {
          continue;
        }
        double inside =
            band < 0 ? 0 : withinCells[band] * power.clustered()[next][k] / power.poisson()[next];
        left[j][1 + k] =
            power.clustered()[j][k] * share(band, 1 + coarseComponent(fine, k))
                + Math.max(0, inside);
      }
    }
    return left;
  }

  /**
   * The joint margin has components that are constant in space or in time, which terms such as an
   * intercept for each survey absorb whole. What is left of one is noise, and any amount would fit.
   */
  private boolean absorbed(int component) {
    double whole = Arrays.stream(before).mapToDouble(band -> band[1 + component]).sum();
    double taken = -Arrays.stream(change).mapToDouble(band -> band[1 + component]).sum();
    return lattice.mesh().margin() == Margin.BOTH && taken > ABSORBED * whole;
  }

  private double share(int band, int part) {
    return band < 0 || !(before[band][part] > 0)
        ? 1
        : Math.max(LEAST_SHARE, 1 + change[band][part] / before[band][part]);
  }

  /** -1 for a band that is too fine for the coarse mesh. */
  private int coarseBand(ScaleLattice fine, int band) {
    int across = band % fine.across().bands();
    int through = band / fine.across().bands();
    return across < lattice.across().bands() && through < lattice.through().bands()
        ? through * lattice.across().bands() + across
        : -1;
  }

  /** A component that is too narrow for the coarse mesh is its nugget. */
  private int coarseComponent(ScaleLattice fine, int component) {
    int across =
        Math.min(component % fine.across().components(), lattice.across().components() - 1);
    int through =
        Math.min(component / fine.across().components(), lattice.through().components() - 1);
    return through * lattice.across().components() + across;
  }
}
