package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * The residuals' power in each band, and what it would be if nothing had been fitted.
 *
 * @param poisson the power of independent events, with that of any random dummy points
 * @param clustered by band and component, the power that a unit of that component adds
 * @param poissonDf a band's degrees of freedom when its power is all Poisson
 * @param clusteredDf and when it is all clustering
 */
@SuppressWarnings("ArrayRecordComponent")
record BandPower(
    double[] observed,
    double[] poisson,
    double[][] clustered,
    double[] poissonDf,
    double[] clusteredDf) {

  /** {@code mass} already holds the damping. */
  static BandPower of(ScaleLattice lattice, double[] mass, ResidualField fit, Workers workers) {
    double[] damping = fit.damping();
    int[] eventRow = lattice.quadrature().eventRow();
    IntToDoubleFunction weight =
        i ->
            fit.residual() != null
                ? fit.residual()[eventRow[i]]
                : damping == null ? 1 : damping[eventRow[i]];
    double[] mean = lattice.sums(mass, null);
    double[] residual =
        fit.residual() == null
            ? Matrices.plus(new double[mean.length], -1, mean)
            : new double[mean.length];
    lattice.addEvents(residual, weight);
    if (fit.refit() != null) {
      Matrices.add(residual, -1, lattice.sums(mass, fit.refit()));
    }
    double[] squared = Matrices.product(mean, mean);
    List<double[]> maps = List.of(residual, mean, squared);
    List<double[][]> pairs = workers.map(maps.size(), m -> lattice.pairsByLag(maps.get(m)));

    double[][] independent = dummyNoise(lattice, mass);
    double[][] meanPairs = pairs.get(1);
    Matrices.add(meanPairs, -1, independent);
    if (lattice.quadrature().eventsAlone()) {
      // An event is no pair with itself, and its own variance is counted below.
      meanPairs[0][0] -= Matrices.dot(mass, mass);
    }
    for (int i = 0; i < eventRow.length; i++) {
      independent[0][0] += Math.pow(weight.applyAsDouble(i), 2);
    }

    int bands = lattice.bands();
    BandPower power =
        new BandPower(
            new double[bands],
            new double[bands],
            new double[bands][],
            new double[bands],
            new double[bands]);
    Components components = new Components(lattice);
    double count = Arrays.stream(mean).sum();
    double squares = Arrays.stream(squared).sum();
    workers.each(
        lattice.across().bands(),
        j -> {
          double[] across = lattice.across().bandKernel(j);
          double[] acrossSquared = Matrices.product(across, across);
          double[][] byLayer = components.byLayer(across, meanPairs);
          for (int m = 0; m < lattice.through().bands(); m++) {
            int band = m * lattice.across().bands() + j;
            double[] through = lattice.through().bandKernel(m);
            double[] throughSquared = Matrices.product(through, through);
            double centre = across[0] * through[0];
            power.observed[band] = Math.max(0, form(pairs.get(0), across, through));
            power.poisson[band] = form(independent, across, through);
            power.clustered[band] = components.sums(byLayer, through);
            power.poissonDf[band] =
                Math.pow(centre * count, 2)
                    / (form(meanPairs, acrossSquared, throughSquared)
                        + centre * centre * count / 2);
            power.clusteredDf[band] =
                Math.pow(centre * squares, 2) / form(pairs.get(2), acrossSquared, throughSquared);
          }
        });
    return power;
  }

  /** By band, the power of the Poisson part and then of a unit of each component. */
  double[][] unfitted() {
    double[][] expected = new double[poisson.length][];
    Arrays.setAll(
        expected,
        j ->
            DoubleStream.concat(DoubleStream.of(poisson[j]), Arrays.stream(clustered[j]))
                .toArray());
    return expected;
  }

  /** Σ pairs × kernel over all lags, for a kernel that is a product. */
  private static double form(double[][] pairs, double[] across, double[] through) {
    double sum = 0;
    for (int lag = 0; lag < through.length; lag++) {
      sum += through[lag] * Products.dot(pairs[lag], across, across.length);
    }
    return sum;
  }

  /**
   * What random dummy points add to the pairs at each lag: every point paired with itself, less the
   * two points of a stratum paired with each other, which makes up for it over long distances.
   */
  private static double[][] dummyNoise(ScaleLattice lattice, double[] mass) {
    double[][] noise = new double[lattice.layers()][lattice.cells()];
    int[] stratum = lattice.quadrature().stratum();
    for (int row = 0; lattice.quadrature().dummyDensity() != null && row < mass.length; row++) {
      noise[0][0] += mass[row] * mass[row];
      if (stratum != null && row > 0 && stratum[row] == stratum[row - 1]) {
        noise[lattice.layerLag(row, row - 1)][lattice.cellLag(row, row - 1)] -=
            2 * mass[row] * mass[row - 1];
      }
    }
    return noise;
  }

  /** Sums pairs × band × component, first across the cells and then through the layers. */
  private static final class Components {
    private final double[][] across;
    private final double[][] through;

    Components(ScaleLattice lattice) {
      across = new double[lattice.across().components()][];
      Arrays.setAll(across, lattice.across()::componentKernel);
      through = new double[lattice.through().components()][];
      Arrays.setAll(through, lattice.through()::componentKernel);
    }

    double[][] byLayer(double[] band, double[][] pairs) {
      double[][] sums = new double[pairs.length][across.length];
      for (int lag = 0; lag < pairs.length; lag++) {
        Products.addEach(Matrices.product(band, pairs[lag]), across, 0, band.length, sums[lag], 0);
      }
      return sums;
    }

    double[] sums(double[][] byLayer, double[] band) {
      double[] sums = new double[across.length * through.length];
      for (int k = 0; k < sums.length; k++) {
        for (int lag = 0; lag < byLayer.length; lag++) {
          sums[k] += band[lag] * through[k / across.length][lag] * byLayer[lag][k % across.length];
        }
      }
      return sums;
    }
  }
}
