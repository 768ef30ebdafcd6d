package org.spcrossfit.internal.projection;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/** The plane on which a fit works, and the way to it from the user's coordinates and back. */
public final class Plane {
  /** For data with no coordinate system. */
  public static final Plane PLAIN = new Plane(null, null, 1, 1, null);

  /**
   * A system is taken as it is if its areas vary by less than this share over the region, as in a
   * UTM zone.
   */
  private static final double EVEN_AREAS = 0.005;

  /** Its distances must be right to this share too. */
  private static final double TRUE_DISTANCES = 0.03;

  private static final double NOTABLE_DISTORTION = 0.1;
  private static final int FEW_NODES = 5;
  private static final int MANY_NODES = 65;

  private final Systems systems;
  private final Crs own;
  private final double across;
  private final double up;

  /** J, or null if it is 1. */
  private final NodeTable area;

  private Plane(Systems systems, Crs own, double across, double up, NodeTable area) {
    this.systems = systems;
    this.own = own;
    this.across = across;
    this.up = up;
    this.area = area;
  }

  /** A projected system as it is, whatever it distorts. */
  public static Plane uncorrected(Systems systems, Crs own) {
    double units = own.metres() / systems.user().metres();
    return new Plane(systems, own, units, units, null);
  }

  /** The plane on a system, for a region with this box in it. */
  public static Plane on(Systems systems, Crs own, double[] box, Remarks remarks) {
    double[] nominal = {own.metres(), own.metres()};
    Distortion glance = new Distortion(systems, own, box, FEW_NODES);
    if (!(glance.middleSteps()[0] * glance.middleSteps()[1] > 0)) {
      if (own.angular()) {
        throw input(
            "The region (%s) cannot be placed on the Earth in %s. Check its coordinate system. If"
                + " that is right and you are offline, turn off PROJ's network: in R with"
                + " sf::sf_proj_network(FALSE), and in Python with PROJ_NETWORK=OFF.",
            Wording.extent(box), own.name());
      }
      remarks
          .notes()
          .add(
              "The region cannot be placed on the Earth in %s, so areas and distances are those of its coordinates."
                  .formatted(own.name()));
      return uncorrected(systems, own);
    }
    DoubleSummaryStatistics areas = glance.areaRange(nominal);
    if (!own.angular()
        && areas.getMax() < (1 + EVEN_AREAS) * areas.getMin()
        && glance.distanceError(nominal) < TRUE_DISTANCES) {
      return uncorrected(systems, own);
    }
    Distortion distortion = new Distortion(systems, own, box, MANY_NODES);
    double[] steps = distortion.middleSteps();
    double error = distortion.distanceError(steps);
    if (error > NOTABLE_DISTORTION) {
      remarks
          .warnings()
          .add(
              "The region is too large for one plane in %s, which distorts distances in it by up to %s%%. Areas, estimates and distance_to() are right, but the sizes of clusters are rough, and so the intervals are less sure. Use a projection made for the region, or fit its parts separately."
                  .formatted(own.name(), Wording.number(100 * error, 2)));
    }
    double across = steps[0] / systems.user().metres();
    double up = steps[1] / systems.user().metres();
    // A node off the globe has no area, and its neighbours must still have a logarithm.
    double[] ratio = Arrays.stream(distortion.areas(steps)).map(j -> j > 1e-9 ? j : 1e-9).toArray();
    double[] stretched = new Plane(systems, own, across, up, null).from(box);
    return new Plane(systems, own, across, up, new NodeTable(stretched, MANY_NODES, ratio));
  }

  /** Null for {@link #PLAIN}. */
  public Systems systems() {
    return systems;
  }

  /** The system that the plane is made from. */
  public Crs own() {
    return own;
  }

  /** Whether its areas need {@link #area}. */
  public boolean distorted() {
    return area != null;
  }

  /** Whether its axes are not the user's, so that maps have to be resampled. */
  public boolean foreign() {
    return systems != null && !own.equals(systems.user());
  }

  /** J: the true area of a unit of the plane's, in the region. */
  public double area(double x, double y) {
    return area == null ? 1 : Math.max(1e-9, area.at(x, y));
  }

  /** The summary's words, or null for {@link #PLAIN}. */
  public String describe() {
    if (systems == null) {
      return null;
    }
    Crs user = systems.user();
    return user.name()
        + (user.angular() ? " in degrees" : "")
        + (foreign() ? ", on the grid of " + own.name() : "")
        + (distorted() ? "; true areas and local distances, in " : "; areas and distances in ")
        + user.units();
  }

  /** Places on the plane as {x, y}. A null system is the user's. */
  public double[][] from(Crs system, double[] x, double[] y) {
    if (systems == null) {
      return new double[][] {x, y};
    }
    Crs stated =
        system == null || (system.equals(Crs.SOME_DEGREES) && systems.user().angular())
            ? systems.user()
            : system.equals(Crs.SOME_DEGREES) ? Crs.DEGREES : system;
    return scaled(systems.convert(stated, own, x, y), across, up);
  }

  /** The features of an input. */
  public Features from(String input, Features features) {
    if (systems == null) {
      return features;
    }
    return from(systems.convert(systems.of(input), own, features, input));
  }

  /** Features that are in the plane's own system. */
  public Features from(Features converted) {
    double[][] places = scaled(new double[][] {converted.x(), converted.y()}, across, up);
    return converted.at(places[0], places[1]);
  }

  /** A window that is in the plane's own system. */
  public Window from(Window window) {
    return across == 1 && up == 1 ? window : window.stretched(0, across, up);
  }

  /** A raster that is in the plane's own system. */
  public PixelOrder from(PixelOrder raster) {
    return raster.stretched(0, across, up);
  }

  /** A box that is in the plane's own system. */
  public double[] from(double[] box) {
    return new double[] {across * box[0], up * box[1], across * box[2], up * box[3]};
  }

  /** Places of the plane, in the user's coordinates. */
  public double[][] toUser(double[] x, double[] y) {
    return foreign() ? to(systems.user(), x, y) : scaled(new double[][] {x, y}, 1 / across, 1 / up);
  }

  /** A grid of a plane that is not {@link #foreign}, in the user's coordinates. */
  Grid toUser(Grid grid) {
    return grid.stretched(0, 1 / across, 1 / up);
  }

  double[][] to(Crs system, double[] x, double[] y) {
    double[][] places = scaled(new double[][] {x, y}, 1 / across, 1 / up);
    return systems.convert(own, system, places[0], places[1]);
  }

  private static double[][] scaled(double[][] places, double across, double up) {
    return across == 1 && up == 1
        ? places
        : new double[][] {
          Arrays.stream(places[0]).map(x -> across * x).toArray(),
          Arrays.stream(places[1]).map(y -> up * y).toArray()
        };
  }
}
