package org.spcrossfit;

import java.util.List;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.simulation.GaussianField;
import org.spcrossfit.internal.support.Workers;

/** A stationary Gaussian random field with mean 0, drawn at pixel centres. */
public final class RandomField {
  private final Grid grid;
  private final GaussianField field;

  private RandomField(
      Region region,
      int columns,
      int rows,
      String covariance,
      double variance,
      double scale,
      double nu) {
    double[] box = region.window.box();
    double[] frame = {box[0], box[1], (box[2] - box[0]) / columns, (box[3] - box[1]) / rows};
    grid = PixelOrder.of("the field", frame, columns, rows, false).grid();
    field = GaussianField.of(grid, covariance, variance, scale, nu, new Workers(0));
  }

  /** On the region's bounding box, with the covariance {@code variance} exp(-r / scale). */
  public static RandomField exponential(
      Region region, int columns, int rows, double variance, double scale) {
    return new RandomField(region, columns, rows, "exponential", variance, scale, Double.NaN);
  }

  /** The same with the covariance {@code variance} exp(-(r / scale)²). */
  public static RandomField gaussian(
      Region region, int columns, int rows, double variance, double scale) {
    return new RandomField(region, columns, rows, "gaussian", variance, scale, Double.NaN);
  }

  /** The same with Matérn's covariance of smoothness {@code nu}. */
  public static RandomField matern(
      Region region, int columns, int rows, double variance, double scale, double nu) {
    return new RandomField(region, columns, rows, "matern", variance, scale, nu);
  }

  /** Field number {@code index} of a seed. */
  public Raster draw(long seed, int index) {
    return new Raster(grid, field.draw(seed, index));
  }

  /** Where the draws only approximate the field. */
  public List<String> warnings() {
    return List.copyOf(field.warnings());
  }
}
