package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.TopologyException;
import org.locationtech.jts.triangulate.IncrementalDelaunayTriangulator;
import org.locationtech.jts.triangulate.quadedge.LocateFailureException;
import org.locationtech.jts.triangulate.quadedge.QuadEdgeSubdivision;
import org.locationtech.jts.triangulate.quadedge.Vertex;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Workers;

/** The areas of Dirichlet (Voronoi) tiles within a window. */
public final class Dirichlet {
  /** Points that agree to one part in this many of the window's size coincide. */
  private static final double RESOLUTION = 1 << 28;

  private static final double LARGEST_AREA_ERROR = 1e-6;

  private Dirichlet() {}

  /**
   * The area nearest to each point of the window. Points that coincide share their tile equally.
   */
  public static double[] areas(double[] x, double[] y, Window window, Workers workers) {
    double[] box = window.box();
    double size = Math.max(box[2] - box[0], box[3] - box[1]);
    Map<Coordinate, Coordinate> distinct = new HashMap<>();
    List<Coordinate> sites = new ArrayList<>();
    int[] siteOf = new int[x.length];
    int[] sharers = new int[x.length];
    for (int i = 0; i < x.length; i++) {
      // The tiling is made in the unit square, with each site's number as its z.
      Coordinate site =
          new Coordinate((x[i] - box[0]) / size, (y[i] - box[1]) / size, sites.size());
      Coordinate key =
          new Coordinate(
              Math.floor(site.x * RESOLUTION + 0.5), Math.floor(site.y * RESOLUTION + 0.5));
      if (distinct.putIfAbsent(key, site) == null) {
        sites.add(site);
      }
      siteOf[i] = (int) distinct.get(key).z;
      sharers[siteOf[i]]++;
    }
    double[] tileArea = new double[sites.size()];
    try {
      List<?> tiles = tiles(sites, workers);
      for (Object item : tiles) {
        workers.checkpoint();
        Polygon tile = (Polygon) item;
        int site = (int) ((Coordinate) tile.getUserData()).z;
        if (site >= 0) {
          double[][] ring = Polygons.open(tile.convexHull().getCoordinates(), true);
          Arrays.setAll(ring[0], k -> box[0] + size * ring[0][k]);
          Arrays.setAll(ring[1], k -> box[1] + size * ring[1][k]);
          tileArea[site] = ring[0].length < 3 ? 0 : window.areaWithin(ring[0], ring[1]);
        }
      }
    } catch (LocateFailureException | TopologyException e) {
      throw failure();
    }
    if (!(Math.abs(Arrays.stream(tileArea).sum() / window.area() - 1) < LARGEST_AREA_ERROR)) {
      throw failure();
    }
    return Arrays.stream(siteOf).mapToDouble(site -> tileArea[site] / sharers[site]).toArray();
  }

  private static List<?> tiles(List<Coordinate> sites, Workers workers) {
    QuadEdgeSubdivision mesh = new QuadEdgeSubdivision(new Envelope(-3, 4, -3, 4), 0);
    IncrementalDelaunayTriangulator triangulator = new IncrementalDelaunayTriangulator(mesh);
    // Four far guards bound every tile, and are nearest to no point of the unit square.
    for (int corner = 0; corner < 4; corner++) {
      triangulator.insertSite(new Vertex(corner % 2 == 0 ? -3 : 4, corner < 2 ? -3 : 4, -1));
    }
    for (Coordinate site : insertionOrder(sites)) {
      workers.checkpoint();
      triangulator.insertSite(new Vertex(site));
    }
    return mesh.getVoronoiCellPolygons(Polygons.FACTORY);
  }

  /**
   * Rounds that each double the density, along a serpentine path. The path keeps the search for a
   * triangle short, and the rounds keep the triangles fat, so that few edges flip.
   */
  private static List<Coordinate> insertionOrder(List<Coordinate> sites) {
    List<Coordinate> order = new ArrayList<>(sites);
    order.sort(Comparator.comparingInt(site -> ((int) site.z) * 0x9E3779B9));
    for (int to = order.size(); to > 1; to /= 2) {
      double strips = Math.sqrt(to / 8.0);
      order
          .subList(to / 2, to)
          .sort(
              Comparator.comparingDouble(
                  site -> {
                    int strip = (int) (site.y * strips);
                    return 2 * strip + (strip % 2 == 0 ? site.x : 1 - site.x);
                  }));
    }
    return order;
  }

  private static SpcrossfitException failure() {
    return input(
        "The Dirichlet tiles could not be computed, probably because some points almost coincide."
            + " Use tiles = \"counting\".");
  }
}
