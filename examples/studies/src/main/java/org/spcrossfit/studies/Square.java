package org.spcrossfit.studies;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import org.spcrossfit.RandomField;
import org.spcrossfit.Raster;
import org.spcrossfit.Region;

/** The window [0, side]² in pixels of 0.02, which both papers use. */
record Square(int side) {
  private static final int PIXELS_PER_UNIT = 50;

  Region region() {
    return Region.box(0, 0, side, side);
  }

  /** Gaussian fields with the covariance exp(-r / scale). */
  RandomField fields(double scale) {
    return RandomField.exponential(region(), pixels(), pixels(), 1, scale);
  }

  /** A function of position, at the pixels' centres. */
  Raster raster(DoubleBinaryOperator atPlace) {
    double size = 1.0 / PIXELS_PER_UNIT;
    double[] values = new double[pixels() * pixels()];
    for (int pixel = 0; pixel < values.length; pixel++) {
      int row = pixel / pixels();
      values[pixel] = atPlace.applyAsDouble((pixel % pixels() + 0.5) * size, (row + 0.5) * size);
    }
    return Raster.of(0, 0, size, size, pixels(), pixels(), values);
  }

  /** A function of two rasters that cover this square. */
  Raster combine(Raster a, Raster b, DoubleBinaryOperator ofValues) {
    return raster((x, y) -> ofValues.applyAsDouble(a.at(x, y), b.at(x, y)));
  }

  /** The mean over the pixels. */
  static double mean(Raster raster) {
    return Arrays.stream(raster.values()).average().orElseThrow();
  }

  private int pixels() {
    return side * PIXELS_PER_UNIT;
  }
}
