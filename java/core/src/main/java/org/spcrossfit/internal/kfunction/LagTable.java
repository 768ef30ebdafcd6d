package org.spcrossfit.internal.kfunction;

import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.lattice.WorkingGrids;

/** Turns sums over pairs of cells, by lag, into sums over pairs of points, by distance. */
final class LagTable {
  private static final int LEAST_ANGLES = 8;

  private LagTable() {}

  /**
   * The sum in each ring of {@link Radii} up to {@code last}, with points uniform in their cells.
   *
   * @param spectrum the real spectrum of the table of sums by lag
   * @param unit the distance that is 1 in {@link Radii}
   */
  static double[] rings(double[] spectrum, Fourier fourier, Grid grid, double unit, int last) {
    int px = fourier.px();
    int lagsX = Math.min(grid.nx() - 1, px - grid.nx());
    int lagsY = Math.min(grid.ny() - 1, fourier.py() - grid.ny());
    // Distances alone matter, so the table's even part is enough.
    double[][] quadrant = fourier.evenInverse(spectrum, lagsX, lagsY);
    int width = lagsX + 2;
    double[] table = new double[width * (lagsY + 2)];
    for (int j = 0; j <= lagsY; j++) {
      System.arraycopy(quadrant[j], 0, table, j * width, lagsX + 1);
    }
    double cellsX = unit / grid.dx();
    double cellsY = unit / grid.dy();
    double cells = Math.max(cellsX, cellsY);
    double[] rings = new double[last + 1];
    for (int k = 1; k <= last; k++) {
      double thickness = Radii.at(k) - Radii.at(k - 1);
      int circles = k > Radii.KNOTS ? 2 : Math.max(1, WorkingGrids.ceil(thickness * cells));
      double arc = Math.min(1, Radii.at(k)) * cells * Math.PI / 2;
      int angles = Math.max(LEAST_ANGLES, WorkingGrids.ceil(arc));
      double turnCos = Math.cos(Math.PI / 2 / angles);
      double turnSin = Math.sin(Math.PI / 2 / angles);
      double cos = Math.cos(Math.PI / 4 / angles);
      double sin = Math.sin(Math.PI / 4 / angles);
      double sum = 0;
      for (int a = 0; a < angles; a++) {
        for (int c = 0; c < circles; c++) {
          double radius = Radii.at(k - 1) + thickness * (c + 0.5) / circles;
          double x = radius * cos * cellsX;
          double y = radius * sin * cellsY;
          if (x < lagsX + 1 && y < lagsY + 1) {
            sum += radius * bilinear(table, width, x, y);
          }
        }
        double turned = cos * turnCos - sin * turnSin;
        sin = sin * turnCos + cos * turnSin;
        cos = turned;
      }
      rings[k] = sum * 2 * Math.PI * thickness / circles / angles * cellsX * cellsY;
    }
    return rings;
  }

  private static double bilinear(double[] table, int width, double x, double y) {
    int i = (int) x;
    int j = (int) y;
    double u = x - i;
    int at = j * width + i;
    double below = table[at] + u * (table[at + 1] - table[at]);
    double above = table[at + width] + u * (table[at + width + 1] - table[at + width]);
    return below + (y - j) * (above - below);
  }
}
