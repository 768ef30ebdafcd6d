package org.spcrossfit.internal.projection;

/** The WGS 84 ellipsoid, on which true areas and distances are measured. */
final class Globe {
  private static final double EQUATOR_RADIUS = 6_378_137;
  private static final double SQUARED_ECCENTRICITY = 0.00669437999014;
  private static final double MEAN_RADIUS = 6_371_008.8;
  static final double METRES_PER_DEGREE = Math.toRadians(MEAN_RADIUS);

  private Globe() {}

  /** From {longitudes, latitudes} to three coordinates in metres from the centre of the Earth. */
  static double[][] cartesian(double[][] degrees) {
    double[][] points = new double[3][degrees[0].length];
    for (int i = 0; i < degrees[0].length; i++) {
      double longitude = Math.toRadians(degrees[0][i]);
      double latitude = Math.toRadians(degrees[1][i]);
      double sine = Math.sin(latitude);
      double normal = EQUATOR_RADIUS / Math.sqrt(1 - SQUARED_ECCENTRICITY * sine * sine);
      double fromAxis = normal * Math.cos(latitude);
      points[0][i] = fromAxis * Math.cos(longitude);
      points[1][i] = fromAxis * Math.sin(longitude);
      points[2][i] = normal * (1 - SQUARED_ECCENTRICITY) * sine;
    }
    return points;
  }

  /** The distance over the surface between the ends of a straight chord. */
  static double arc(double chord) {
    return 2 * MEAN_RADIUS * Math.asin(Math.min(1, chord / (2 * MEAN_RADIUS)));
  }
}
