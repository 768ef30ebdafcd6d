package org.spcrossfit.studies;

import org.spcrossfit.Clusters;
import org.spcrossfit.Events;
import org.spcrossfit.RandomField;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;

/**
 * Guan, Jalilian and Waagepetersen's design: a new Gaussian field with the covariance exp(-r / 0.1)
 * in every run, and on it an inhomogeneous Thomas process with 400 events for each unit of area.
 */
final class GuanDesign {
  private final Square square;
  private final Clusters clusters;
  private final RandomField fields;

  /** A pattern, and the intercept that gave it its expected size. */
  record Draw(Events events, double intercept) {}

  GuanDesign(int side, double kappa, double omega) {
    square = new Square(side);
    clusters = Clusters.thomas(kappa, omega);
    fields = square.fields(0.1);
  }

  Square square() {
    return square;
  }

  Raster field(long seed, int index) {
    return fields.draw(seed, index);
  }

  /** A pattern whose log intensity is an intercept plus {@code effect}. */
  Draw draw(Raster effect, long seed, int run) {
    double factor = 400 / Square.mean(square.raster((x, y) -> Math.exp(effect.at(x, y))));
    Raster intensity = square.raster((x, y) -> factor * Math.exp(effect.at(x, y)));
    Events events = Simulation.of(square.region(), intensity).clusters(clusters).draw(seed, run);
    return new Draw(events, Math.log(factor));
  }
}
