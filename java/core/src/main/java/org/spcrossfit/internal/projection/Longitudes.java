package org.spcrossfit.internal.projection;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.PixelOrder;

/**
 * Makes longitudes run on without a jump across a study, wherever the date line is and whether they
 * count from -180 or from 0.
 *
 * @param centre every longitude is put within half a turn of this
 * @param regional whether the study spans at most half the globe
 */
public record Longitudes(double centre, boolean regional) {
  public static final double TURN = 360;

  /** For events at these finite longitudes. The most easterly keeps its number. */
  static Longitudes around(double[] longitudes) {
    if (longitudes.length == 0) {
      return new Longitudes(0, false);
    }
    DoubleSummaryStatistics range = Arrays.stream(longitudes).summaryStatistics();
    Longitudes nearby = new Longitudes(range.getMax(), true);
    DoubleSummaryStatistics gathered =
        Arrays.stream(longitudes).map(nearby::of).summaryStatistics();
    boolean regional = gathered.getMax() - gathered.getMin() <= TURN / 2;
    return regional
        ? new Longitudes((gathered.getMin() + gathered.getMax()) / 2, true)
        : new Longitudes(range.getMax() > TURN / 2 ? TURN / 2 : 0, false);
  }

  public double of(double longitude) {
    return longitude + shift(longitude);
  }

  /** The whole turns that bring a longitude nearest to the centre. */
  public double shift(double longitude) {
    return TURN * Math.rint((centre - longitude) / TURN);
  }

  /**
   * Moves each part as a whole. An edge from 179 to -179 is taken the short way only in a study on
   * that side of the globe, since elsewhere it is more likely the side of a wide box.
   */
  public Features of(Features features) {
    double[] given = features.x();
    double[] x = given.clone();
    for (int part = 0; part < features.parts(); part++) {
      int from = features.start()[part];
      int to = features.start()[part + 1];
      double turns = 0;
      for (int i = from + 1; i < to; i++) {
        double jump = given[i] - given[i - 1];
        double seam = (given[i] + given[i - 1] + TURN) / 2;
        if (regional
            && Math.abs(jump) > TURN / 2
            && Math.abs(jump) < TURN
            && Math.abs(of(seam) - centre) < TURN / 4) {
          turns -= Math.signum(jump) * TURN;
        }
        x[i] += turns;
      }
      double[] box = Features.box(x, features.y(), from, to);
      double whole = shift((box[0] + box[2]) / 2);
      for (int i = from; i < to; i++) {
        x[i] += whole;
      }
    }
    return features.at(x, features.y());
  }

  /**
   * A raster moved by whole turns. One round the whole globe is opened elsewhere if it must be, to
   * cover {@code west} to {@code east}.
   */
  public PixelOrder of(PixelOrder raster, double west, double east) {
    double[] box = raster.grid().box();
    double middle = (west + east) / 2;
    double shift = new Longitudes(middle, regional).shift((box[0] + box[2]) / 2);
    boolean global = Math.abs(box[2] - box[0] - TURN) < raster.grid().dx() / 2;
    boolean covers = west >= box[0] + shift && east <= box[2] + shift;
    return global && !covers ? raster.centredOn(middle) : raster.stretched(shift, 1, 1);
  }
}
