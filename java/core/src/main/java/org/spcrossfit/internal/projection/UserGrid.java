package org.spcrossfit.internal.projection;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Grid;

/**
 * Puts maps from a grid of the plane on to one in the user's coordinates, without interpolating.
 */
public final class UserGrid {
  private static final int NODES = 33;

  private final Plane plane;
  private final Grid source;
  private final Grid grid;

  public UserGrid(Plane plane, Grid source) {
    this.plane = plane;
    this.source = source;
    if (!plane.foreign()) {
      grid = plane.toUser(source);
      return;
    }
    double[][] nodes = NodeTable.nodes(source.box(), NODES);
    double[][] images = plane.toUser(nodes[0], nodes[1]);
    double[] box = Features.box(images[0], images[1], 0, images[0].length);
    grid =
        new Grid(
            box[0],
            box[1],
            (box[2] - box[0]) / source.nx(),
            (box[3] - box[1]) / source.ny(),
            source.nx(),
            source.ny());
  }

  public Grid grid() {
    return grid;
  }

  /** A map of rates: each pixel takes the value at its centre. */
  public double[] rates(double[] values) {
    if (!plane.foreign()) {
      return values;
    }
    double[][] centres = centres(grid);
    double[][] places = plane.from(null, centres[0], centres[1]);
    return IntStream.range(0, grid.size())
        .map(k -> source.pixelOf(places[0][k], places[1][k]))
        .mapToDouble(pixel -> pixel < 0 ? Double.NaN : values[pixel])
        .toArray();
  }

  /** A map of counts, which keeps its total: each goes to the pixel that holds its centre. */
  public double[] counts(double[] values) {
    if (!plane.foreign()) {
      return values;
    }
    double[] sums = Arrays.stream(rates(values)).map(value -> 0 * value).toArray();
    double[][] centres = centres(source);
    double[][] places = plane.toUser(centres[0], centres[1]);
    for (int k = 0; k < values.length; k++) {
      int pixel = grid.pixelOf(places[0][k], places[1][k]);
      if (pixel >= 0 && !Double.isNaN(values[k])) {
        sums[pixel] = values[k] + (Double.isNaN(sums[pixel]) ? 0 : sums[pixel]);
      }
    }
    return sums;
  }

  private static double[][] centres(Grid of) {
    double[][] centres = new double[2][of.size()];
    Arrays.setAll(centres[0], k -> of.centreX(k % of.nx()));
    Arrays.setAll(centres[1], k -> of.centreY(k / of.nx()));
    return centres;
  }
}
