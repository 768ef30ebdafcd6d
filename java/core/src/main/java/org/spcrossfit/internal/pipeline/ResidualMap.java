package org.spcrossfit.internal.pipeline;

import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.MapSmoothing;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.projection.UserGrid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Bundle;

/**
 * Observed less expected events in each pixel, in the user's coordinates.
 *
 * @param smoothed their kernel average for unit area, with standard deviation {@code sigma}
 */
@SuppressWarnings("ArrayRecordComponent")
public record ResidualMap(Grid grid, double[] residual, double[] smoothed, double sigma) {
  /** {@code residual} is by pixel of the cells' grid, and sums over so many replicates. */
  static ResidualMap of(
      Plane plane, Quadrature cells, double[] residual, int replicates, double sigma) {
    Grid grid = cells.grid();
    double[] area = cells.eventsAlone() ? cells.pixelArea() : TrueAreas.byPixel(plane, cells);
    double width = Double.isNaN(sigma) ? Math.sqrt(cells.window().area()) / 20 : sigma;
    double[] smoothed = MapSmoothing.gaussian(grid, residual, width);
    double[] reach = MapSmoothing.gaussian(grid, area, width);
    for (int pixel = 0; pixel < area.length; pixel++) {
      smoothed[pixel] = area[pixel] > 0 ? smoothed[pixel] / reach[pixel] / replicates : Double.NaN;
      residual[pixel] = area[pixel] > 0 || residual[pixel] != 0 ? residual[pixel] : Double.NaN;
    }
    UserGrid user = new UserGrid(plane, grid);
    return new ResidualMap(user.grid(), user.counts(residual), user.rates(smoothed), width);
  }

  Bundle toBundle() {
    return grid.toBundle().put("residual", residual).put("smoothed", smoothed).put("sigma", sigma);
  }
}
