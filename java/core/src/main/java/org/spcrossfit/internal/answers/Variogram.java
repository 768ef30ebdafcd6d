package org.spcrossfit.internal.answers;

import java.util.stream.DoubleStream;
import org.spcrossfit.internal.geometry.Grid;

/**
 * How smooth a map is: half the mean squared difference between cells, at distances that double.
 *
 * @param side the longer one of the map's grid
 */
@SuppressWarnings("ArrayRecordComponent")
record Variogram(double[] distance, double[] value, double side) {
  /** Of the values on one of some cells' grids, along its rows and columns. */
  static Variogram of(RowCells cells, double[] map, int number) {
    Grid grid = cells.grids.get(number);
    double side = Math.max(grid.nx() * grid.dx(), grid.ny() * grid.dy());
    DoubleStream.Builder distances = DoubleStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (double distance = Math.max(grid.dx(), grid.dy()); distance < 0.7 * side; distance *= 2) {
      double[] sums = new double[2];
      addPairs(cells, map, number, (int) Math.rint(distance / grid.dx()), 0, sums);
      addPairs(cells, map, number, 0, (int) Math.rint(distance / grid.dy()), sums);
      if (sums[1] > 0) {
        distances.add(distance);
        values.add(sums[0] / sums[1] / 2);
      }
    }
    return new Variogram(distances.build().toArray(), values.build().toArray(), side);
  }

  private static void addPairs(
      RowCells cells, double[] map, int number, int across, int up, double[] sums) {
    Grid grid = cells.grids.get(number);
    for (int j = 0; j + up < grid.ny(); j++) {
      for (int i = 0; i + across < grid.nx(); i++) {
        int one = cells.start[number] + j * grid.nx() + i;
        int other = one + up * grid.nx() + across;
        double weight = cells.total[one] * cells.total[other];
        sums[0] += weight * (map[one] - map[other]) * (map[one] - map[other]);
        sums[1] += weight;
      }
    }
  }

  /**
   * The distance at which it first reaches a value, but no less than its first, and the side if it
   * never does.
   */
  double reach(double wanted) {
    for (int k = 0; k < value.length; k++) {
      if (value[k] >= wanted) {
        return k == 0
            ? distance[0]
            : distance[k - 1]
                + (distance[k] - distance[k - 1])
                    * (wanted - value[k - 1])
                    / (value[k] - value[k - 1]);
      }
    }
    return side;
  }
}
