package org.spcrossfit.internal.pairsum;

import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.pcf.Decay;

/** The mean of a function of distance over pairs of points in two cells of a grid. */
final class CellMeans {
  private static final int NEAR_CELLS = 3;
  private static final int ANGLES = 24;
  private static final int RINGS = 64;

  private CellMeans() {}

  /** Entry [j][i] is for cells that are i columns and j rows apart. */
  static double[][] of(Decay decay, double dx, double dy, int lagsX, int lagsY) {
    double[][] means = far(decay, dx, dy, lagsX, lagsY);
    double zone = NEAR_CELLS * Math.max(dx, dy);
    int nearX = WorkingGrids.steps(zone, dx, lagsX);
    int nearY = WorkingGrids.steps(zone, dy, lagsY);
    double[][] near = near(decay, dx, dy, nearX, nearY);
    for (int j = 0; j <= nearY; j++) {
      System.arraycopy(near[j], 0, means[j], 0, nearX + 1);
    }
    return means;
  }

  /** The mean within one cell. */
  static double within(Decay decay, double dx, double dy) {
    return near(decay, dx, dy, 0, 0)[0][0];
  }

  /** The plain values between the cells' centres. */
  static double[][] atCentres(Decay decay, double dx, double dy, int lagsX, int lagsY) {
    double[][] values = new double[lagsY + 1][lagsX + 1];
    for (int j = 0; j <= lagsY; j++) {
      for (int i = 0; i <= lagsX; i++) {
        values[j][i] = decay.at(Math.sqrt(i * dx * i * dx + j * dy * j * dy));
      }
    }
    return values;
  }

  /** Where the function is smooth: its value plus a twelfth of its second differences. */
  private static double[][] far(Decay decay, double dx, double dy, int lagsX, int lagsY) {
    double[][] centre = atCentres(decay, dx, dy, lagsX + 1, lagsY + 1);
    double[][] means = new double[lagsY + 1][lagsX + 1];
    for (int j = 0; j <= lagsY; j++) {
      double[] row = centre[j];
      for (int i = 0; i <= lagsX; i++) {
        double around =
            row[Math.abs(i - 1)] + row[i + 1] + centre[Math.abs(j - 1)][i] + centre[j + 1][i];
        means[j][i] = (8 * row[i] + around) / 12;
      }
    }
    return means;
  }

  /**
   * Spreads each ring's integral over the cells with tent weights, which keeps all the mass of
   * clusters far smaller than a cell. Dividing by the spread area cancels the rule's own error.
   */
  private static double[][] near(Decay decay, double dx, double dy, int lagsX, int lagsY) {
    double[][] sums = new double[lagsY + 2][lagsX + 2];
    double[][] areas = new double[lagsY + 2][lagsX + 2];
    double end = Math.hypot((lagsX + 1) * dx, (lagsY + 1) * dy);
    int angles = ANGLES * Math.min(16, WorkingGrids.ceil(Math.max(dx / dy, dy / dx)));
    double[] cosine = new double[angles];
    for (int a = 0; a < angles; a++) {
      cosine[a] = Math.cos((a + 0.5) * Math.PI / 2 / angles);
    }
    double least = Math.min(decay.width(), Math.min(dx, dy)) / 16;
    for (double inner = 0; inner < end; ) {
      double outer = inner + Math.min(end / RINGS, Math.max(least, inner / 8));
      double integral = decay.ring(inner, outer);
      double area = Math.PI * (outer * outer - inner * inner);
      double radius = 2 * Math.PI / 3 * (outer * outer * outer - inner * inner * inner) / area;
      for (int a = 0; a < angles; a++) {
        double x = radius * cosine[a] / dx;
        double y = radius * cosine[angles - 1 - a] / dy;
        if (x < lagsX + 1 && y < lagsY + 1) {
          spread(sums, x, y, integral);
          spread(areas, x, y, area);
        }
      }
      inner = outer;
    }
    for (int j = 0; j <= lagsY; j++) {
      for (int i = 0; i <= lagsX; i++) {
        sums[j][i] =
            areas[j][i] > 0 ? sums[j][i] / areas[j][i] : decay.at(Math.hypot(i * dx, j * dy));
      }
    }
    return sums;
  }

  private static void spread(double[][] table, double x, double y, double amount) {
    int i = (int) x;
    int j = (int) y;
    double u = x - i;
    double v = y - j;
    table[j][i] += amount * (1 - u) * (1 - v);
    table[j][i + 1] += amount * u * (1 - v);
    table[j + 1][i] += amount * (1 - u) * v;
    table[j + 1][i + 1] += amount * u * v;
  }
}
