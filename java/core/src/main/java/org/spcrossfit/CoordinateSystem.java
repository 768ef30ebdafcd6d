package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.projection.Longitudes;
import org.spcrossfit.internal.projection.Projector;

/**
 * Says where coordinates are on the Earth. Data that state theirs may each have a different one,
 * and the fit then works on true areas and distances.
 */
public final class CoordinateSystem implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final CoordinateSystem DEGREES = new CoordinateSystem(Crs.DEGREES);

  /** One direction of a projection, such as a call of Proj4J or GeoTools. */
  @FunctionalInterface
  public interface Conversion extends Serializable {
    /** Gives {@code {x, y}}, with the east first. */
    double[] apply(double x, double y);
  }

  private record Conversions(Conversion toDegrees, Conversion fromDegrees)
      implements Serializable {}

  final Crs crs;

  private CoordinateSystem(Crs crs) {
    this.crs = crs;
  }

  /** Longitude and latitude on WGS 84. Lengths and areas are then given in metres. */
  public static CoordinateSystem degrees() {
    return DEGREES;
  }

  /**
   * A projection whose unit is so many metres, given by its conversions to and from {@link
   * #degrees()}.
   */
  public static CoordinateSystem projected(
      String name, double metres, Conversion toDegrees, Conversion fromDegrees) {
    if (!(metres > 0 && Double.isFinite(metres))) {
      throw input("The unit of %s must be a positive number of metres, but is %s.", name, metres);
    }
    return new CoordinateSystem(
        new Crs(new Conversions(toDegrees, fromDegrees), name, false, metres));
  }

  /** The {@link Projector} of the Java API. */
  static double[][] convert(Crs from, Crs to, double[] x, double[] y) {
    double[][] places = new double[2][x.length];
    for (int i = 0; i < x.length; i++) {
      double[] degrees =
          from.definition() instanceof Conversions own
              ? own.toDegrees.apply(x[i], y[i])
              : new double[] {x[i], y[i]};
      double[] place =
          to.definition() instanceof Conversions own
              ? own.fromDegrees.apply(Math.IEEEremainder(degrees[0], Longitudes.TURN), degrees[1])
              : degrees;
      places[0][i] = place[0];
      places[1][i] = place[1];
    }
    return places;
  }
}
