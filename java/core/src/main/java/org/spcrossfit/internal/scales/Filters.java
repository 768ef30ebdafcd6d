package org.spcrossfit.internal.scales;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;

/** Convolves a map with every band, or with every component. */
final class Filters {
  private final ScaleLattice lattice;
  private final double[][] across;
  private final double[][] gains;
  private final double[][] through;

  static Filters bands(ScaleLattice lattice) {
    return new Filters(lattice, true);
  }

  static Filters components(ScaleLattice lattice) {
    return new Filters(lattice, false);
  }

  private Filters(ScaleLattice lattice, boolean bands) {
    this.lattice = lattice;
    across = kernels(lattice.across(), bands);
    through = kernels(lattice.through(), bands);
    gains = new double[across.length][];
    Arrays.setAll(
        gains, j -> bands ? lattice.across().bandGain(j) : lattice.across().gain(across[j]));
  }

  private static double[][] kernels(Octaves octaves, boolean bands) {
    double[][] kernels = new double[bands ? octaves.bands() : octaves.components()][];
    Arrays.setAll(kernels, bands ? octaves::bandKernel : octaves::componentKernel);
    return kernels;
  }

  /** By lag between layers and then between cells, in a new array. */
  double[] kernel(int filter) {
    double[] inner = across[filter % across.length];
    double[] outer = through[filter / across.length];
    double[] kernel = new double[lattice.size()];
    Arrays.setAll(kernel, at -> outer[at / inner.length] * inner[at % inner.length]);
    return kernel;
  }

  /** A map for each filter, from the spectra of one map's layers. */
  double[][] apply(double[][] spectra) {
    Fourier fourier = lattice.across().fourier();
    Grid grid = lattice.across().grid();
    int cells = grid.size();
    double[][] maps = new double[across.length * through.length][lattice.size()];
    for (int j = 0; j < across.length; j++) {
      for (int from = 0; from < spectra.length; from++) {
        double[] layer =
            fourier.inverse(Fourier.filtered(spectra[from], gains[j]), grid.nx(), grid.ny());
        for (int m = 0; m < through.length; m++) {
          double[] map = maps[m * across.length + j];
          for (int to = 0; to < spectra.length; to++) {
            double factor = through[m][Math.abs(to - from)];
            for (int cell = 0, at = to * cells; cell < cells; cell++) {
              map[at + cell] += factor * layer[cell];
            }
          }
        }
      }
    }
    return maps;
  }
}
