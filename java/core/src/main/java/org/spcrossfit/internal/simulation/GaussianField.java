package org.spcrossfit.internal.simulation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jtransforms.dht.DoubleDHT_1D;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.support.Memory;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/**
 * A stationary, isotropic Gaussian field of mean zero at the centres of a grid, by circulant
 * embedding. It is set up once, and any thread may then draw from it.
 *
 * <p>The covariance is even along each axis of the torus, so the real Hartley transform
 * diagonalises it, at half the cost of a complex Fourier transform.
 */
public final class GaussianField {
  /** An error in the covariance, as a share of the variance, that no study could detect. */
  private static final double NEGLIGIBLE = 1e-6;

  private static final double TOLERABLE = 0.05;

  /** The torus is not enlarged past this many cells. */
  private static final double ROOMY = 1 << 22;

  private static final double MOST_CELLS = 1 << 30;

  private final Grid grid;
  private final Workers workers;
  private final int width;
  private final int height;
  private final DoubleDHT_1D alongX;
  private final DoubleDHT_1D alongY;

  /** The standard deviation of each frequency, with y fastest. */
  private final double[] amplitude;

  /** Setting negative eigenvalues to zero moves no covariance by more than this share. */
  private final double error;

  private GaussianField(
      Grid grid, DoubleUnaryOperator covariance, int width, int height, Workers workers) {
    this.grid = grid;
    this.workers = workers;
    this.width = width;
    this.height = height;
    alongX = new DoubleDHT_1D(width);
    alongY = new DoubleDHT_1D(height);
    amplitude = eigenvalues(covariance);
    double negative = 0;
    for (int k = 0; k < amplitude.length; k++) {
      double variance = amplitude[k] / amplitude.length;
      negative -= Math.min(variance, 0);
      amplitude[k] = Math.sqrt(Math.max(variance, 0));
    }
    error = negative == 0 ? 0 : negative / covariance.applyAsDouble(0);
  }

  /**
   * A field with a named correlation function, scaled as that of an LGCP.
   *
   * @param nu the shape of a Matérn covariance; NaN for the default
   */
  public static GaussianField of(
      Grid grid, String covariance, double variance, double scale, double nu, Workers workers) {
    if (!(variance >= 0) || Double.isInfinite(variance)) {
      throw input("var must be a finite number that is not negative, but is %s.", variance);
    }
    Map<String, Double> parameters = new HashMap<>(Map.of("var", 1.0, "scale", scale));
    if (!Double.isNaN(nu)) {
      parameters.put("nu", nu);
    }
    ClusterFit unit = ClusterFit.of(FamilyName.LGCP.label(), parameters, covariance);
    return of(grid, r -> variance * Math.log(unit.g(r, 0)), workers);
  }

  /** A field with any covariance function of distance. */
  static GaussianField of(Grid grid, DoubleUnaryOperator covariance, Workers workers) {
    double sideX = 2 * (grid.nx() - 1.0) * grid.dx();
    double sideY = 2 * (grid.ny() - 1.0) * grid.dy();
    GaussianField field = embed(grid, covariance, sideX, sideY, workers);
    while (field.error > NEGLIGIBLE) {
      // The shorter side limits the embedding, so it grows first.
      double side = 1.5 * Math.min(field.width * grid.dx(), field.height * grid.dy());
      sideX = Math.max(sideX, side);
      sideY = Math.max(sideY, side);
      if (sideX / grid.dx() * sideY / grid.dy() > Math.max(ROOMY, 9.0 * grid.size())) {
        break;
      }
      field = embed(grid, covariance, sideX, sideY, workers);
    }
    if (field.error > TOLERABLE) {
      throw input(
          "The field's correlation reaches too far to be simulated on this grid (its covariance"
              + " could be wrong by %.0f%% of the variance). Use a smaller scale or larger pixels.",
          100 * field.error);
    }
    return field;
  }

  /** Draw number {@code index}, with x fastest and south first. */
  public double[] draw(long seed, int index) {
    return draw(Streams.of(seed, "field", index));
  }

  /** Says so if the covariance could not be met exactly. */
  public List<String> warnings() {
    if (error <= NEGLIGIBLE) {
      return List.of();
    }
    return List.of(
        String.format(
            Locale.ROOT,
            "The field's correlation reaches too far for exact simulation: its covariance may be"
                + " wrong by %.2g%% of the variance.",
            100 * error));
  }

  double[] draw(UniformRandomProvider random) {
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    double[] rows = new double[grid.ny() * width];
    double[] column = new double[height];
    for (int i = 0; i < width; i++) {
      workers.checkpoint();
      for (int j = 0; j < height; j++) {
        column[j] = amplitude[i * height + j] * normal.sample();
      }
      alongY.forward(column);
      for (int j = 0; j < grid.ny(); j++) {
        rows[j * width + i] = column[j];
      }
    }
    double[] values = new double[grid.size()];
    for (int j = 0; j < grid.ny(); j++) {
      workers.checkpoint();
      alongX.forward(rows, j * width);
      System.arraycopy(rows, j * width, values, j * grid.nx(), grid.nx());
    }
    return values;
  }

  private double[] eigenvalues(DoubleUnaryOperator covariance) {
    double[] values = new double[width * height];
    double[] row = new double[width];
    for (int j = 0; j <= height / 2; j++) {
      workers.checkpoint();
      for (int i = 0; i <= width / 2; i++) {
        row[i] = covariance.applyAsDouble(Math.hypot(i * grid.dx(), j * grid.dy()));
        row[(width - i) % width] = row[i];
      }
      alongX.forward(row);
      for (int i = 0; i < width; i++) {
        values[i * height + j] = row[i];
        values[i * height + (height - j) % height] = row[i];
      }
    }
    for (int i = 0; i < width; i++) {
      workers.checkpoint();
      alongY.forward(values, i * height);
    }
    return values;
  }

  private static GaussianField embed(
      Grid grid, DoubleUnaryOperator covariance, double sideX, double sideY, Workers workers) {
    double columns = Math.max(2, Math.rint(sideX / grid.dx()));
    double rows = Math.max(2, Math.rint(sideY / grid.dy()));
    if (columns * rows > MOST_CELLS) {
      throw input("A field of %d by %d pixels is too large. Use fewer.", grid.nx(), grid.ny());
    }
    Memory.require(16 * columns * rows, "Simulating this field");
    return new GaussianField(
        grid, covariance, fastSize((int) columns), fastSize((int) rows), workers);
  }

  /** The first size from {@code least} on that has no prime factor above 5. */
  private static int fastSize(int least) {
    for (int size = least; ; size++) {
      int rest = size;
      for (int prime : new int[] {2, 3, 5}) {
        while (rest % prime == 0) {
          rest /= prime;
        }
      }
      if (rest == 1) {
        return size;
      }
    }
  }
}
