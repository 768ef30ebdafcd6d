package org.spcrossfit.internal.projection;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.PolygonIndex;
import org.spcrossfit.internal.geometry.SegmentTree;
import org.spcrossfit.internal.support.Workers;

/**
 * The distance to the nearest of some features, which is 0 inside a polygon. On a distorted plane
 * it is measured over the globe.
 */
public final class Distance {
  private final Plane plane;
  private final SegmentTree tree;

  /** Null if there are no polygons. */
  private final PolygonIndex interiors;

  /** {@code input} names the features among the plane's {@link Systems}. */
  public Distance(Plane plane, String input, Features features) {
    if (features.parts() == 0) {
      throw input(
          "There is nothing to measure a distance to in %s. Give at least one point, line or polygon.",
          input);
    }
    this.plane = plane;
    Features flat = features.hasRings() || !plane.distorted() ? plane.from(input, features) : null;
    interiors = features.hasRings() ? new PolygonIndex(flat) : null;
    if (plane.distorted()) {
      Systems systems = plane.systems();
      Crs own = systems.of(input);
      Features dense = Systems.densified(systems.convert(own, own, features, input), own);
      Features degrees = systems.convert(own, Crs.DEGREES, dense, input);
      tree = new SegmentTree(degrees, Globe.cartesian(new double[][] {degrees.x(), degrees.y()}));
    } else {
      tree =
          new SegmentTree(flat, new double[][] {flat.x(), flat.y(), new double[flat.x().length]});
    }
  }

  /** From places on the plane, in the user's unit. */
  public double[] from(double[] x, double[] y, Workers workers) {
    double[][] degrees = plane.distorted() ? plane.to(Crs.DEGREES, x, y) : null;
    double[] distances = new double[x.length];
    workers.ranges(
        x.length,
        (first, end) -> {
          double[][] places = {
            Arrays.copyOfRange(degrees == null ? x : degrees[0], first, end),
            Arrays.copyOfRange(degrees == null ? y : degrees[1], first, end),
            new double[end - first]
          };
          double[] straight = tree.distances(degrees == null ? places : Globe.cartesian(places));
          for (int i = first; i < end; i++) {
            boolean inside = interiors != null && interiors.at(x[i], y[i]) >= 0;
            double length = straight[i - first];
            distances[i] =
                inside
                    ? 0
                    : degrees == null
                        ? length
                        : Globe.arc(length) / plane.systems().user().metres();
          }
        });
    return distances;
  }
}
