package org.spcrossfit.internal.projection;

import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.PixelOrder;

/** Finds the pixels of a raster whose system is not the plane's. */
public final class Warp {
  /** Between these nodes, places are right to about a metre in a region of 1,000 km. */
  private static final int NODES = 129;

  private final Plane plane;
  private final Crs system;
  private final PixelOrder raster;
  private final NodeTable columns;
  private final NodeTable rows;

  /** {@code box} holds the region, on the plane. */
  public Warp(Plane plane, Crs system, PixelOrder raster, double[] box) {
    this.plane = plane;
    this.system = system;
    this.raster = raster;
    double[][] nodes = NodeTable.nodes(box, NODES);
    double[][] images = plane.to(system, nodes[0], nodes[1]);
    columns = new NodeTable(box, NODES, images[0]);
    rows = new NodeTable(box, NODES, images[1]);
  }

  /**
   * The position in the raster's array of a place in the region, or -1. It is quick, and
   * thread-safe.
   */
  public int position(double x, double y) {
    return find(columns.at(x, y), rows.at(x, y));
  }

  /** The same for places anywhere, by asking the projector. */
  public int[] positions(double[] x, double[] y) {
    double[][] images = plane.to(system, x, y);
    return IntStream.range(0, x.length).map(i -> find(images[0][i], images[1][i])).toArray();
  }

  /**
   * Places in the raster's own coordinates: by the projector if {@code anywhere}, and otherwise
   * quickly, within the region.
   */
  public double[][] inRaster(double[] x, double[] y, boolean anywhere) {
    double[][] images = anywhere ? plane.to(system, x, y) : new double[2][x.length];
    for (int i = 0; i < x.length; i++) {
      images[0][i] = along(anywhere ? images[0][i] : columns.at(x[i], y[i]));
      images[1][i] = anywhere ? images[1][i] : rows.at(x[i], y[i]);
    }
    return images;
  }

  /** About how long a pixel's side is on the plane. */
  public double pixelSide() {
    return Math.min(raster.grid().dx(), raster.grid().dy())
        * system.roughStep()
        / plane.systems().user().metres();
  }

  public boolean matches(Warp other) {
    return system.equals(other.system) && raster.matches(other.raster);
  }

  private double along(double x) {
    Grid grid = raster.grid();
    return system.angular() ? new Longitudes(grid.x0() + grid.nx() * grid.dx() / 2, true).of(x) : x;
  }

  private int find(double x, double y) {
    int pixel = raster.grid().pixelOf(along(x), y);
    return pixel < 0 ? -1 : raster.position(pixel);
  }
}
