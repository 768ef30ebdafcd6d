package org.spcrossfit.api;

import java.io.Serializable;

/**
 * The values of a raster that is too large to hold in memory. It is asked by one thread at a time.
 */
@FunctionalInterface
public interface PixelSource extends Serializable {
  /**
   * The value of each of some pixels, with NaN for a missing one. Columns and rows count from 0, in
   * the raster's own order. The pixels come block by block, so neighbours in the arrays are near
   * one another.
   */
  double[] read(int[] columns, int[] rows);
}
