package org.spcrossfit.internal.geometry;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Memory;
import org.spcrossfit.internal.support.Wording;

/**
 * Places that are the centres of pixels, as in a table with a row for each.
 *
 * @param pixel each place's pixel of the grid
 */
@SuppressWarnings("ArrayRecordComponent")
public record PixelCentres(Grid grid, int[] pixel) {
  /** How far, as a share of a pixel, rounding in a file may have moved a centre. */
  private static final double OFF_CENTRE = 0.02;

  /** Places that fill less of their lattice are scattered samples with rounded coordinates. */
  private static final double LEAST_FILLED = 0.25;

  /** Evenly spaced centres along one axis, some of which may be absent. */
  private record Spacing(double edge, double step, double count) {}

  /**
   * Null if the places are better taken as scattered samples.
   *
   * @param timed whether the table has times too, so that a repeated place means a change in time
   */
  public static PixelCentres find(double[] x, double[] y, String what, boolean timed) {
    long lacking = IntStream.range(0, x.length).filter(i -> !Double.isFinite(x[i] + y[i])).count();
    if (lacking > 0) {
      throw input(
          "The table of %s has %s without coordinates. Fill in or remove them.",
          what, Wording.count((int) lacking, "row"));
    }
    if (timed
        && IntStream.range(0, x.length).mapToObj(i -> List.of(x[i], y[i])).distinct().count()
            < x.length) {
      throw input(
          "The table of %s has both places and times. Make a raster for each time and give them as a time stack, or drop the column of times.",
          what);
    }
    Spacing across = spacing(x);
    Spacing up = spacing(y);
    if (across == null || up == null || x.length < LEAST_FILLED * across.count * up.count) {
      return null;
    }
    PixelCentres centres = on(across, up, x, y);
    return centres.repeated() < 0 ? centres : null;
  }

  /** For places that the user says are pixel centres. */
  public static PixelCentres of(double[] x, double[] y) {
    Spacing across = spacing(x);
    Spacing up = spacing(y);
    if (across == null || up == null) {
      throw input(
          "The values of %s are not evenly spaced, or are missing or all alike, so they are not pixel centres. For scattered points use Covariate.samples.",
          across == null ? "x" : "y");
    }
    Memory.require(8 * across.count * up.count, "The raster");
    PixelCentres centres = on(across, up, x, y);
    int twice = centres.repeated();
    if (twice >= 0) {
      throw input("The pixel at (%s, %s) is listed twice. Keep one value.", x[twice], y[twice]);
    }
    return centres;
  }

  /** The places' values by pixel, with NaN where there is none. */
  public double[] arrange(double[] values) {
    double[] ordered = new double[grid.size()];
    Arrays.fill(ordered, Double.NaN);
    for (int i = 0; i < pixel.length; i++) {
      ordered[pixel[i]] = values[i];
    }
    return ordered;
  }

  private static PixelCentres on(Spacing across, Spacing up, double[] x, double[] y) {
    double[] frame = {across.edge, up.edge, across.step, up.step};
    Grid grid =
        PixelOrder.of("the raster", frame, (int) across.count, (int) up.count, false).grid();
    return new PixelCentres(
        grid, IntStream.range(0, x.length).map(i -> grid.pixelOf(x[i], y[i])).toArray());
  }

  /** The first place whose pixel an earlier one has; -1 if there is none. */
  private int repeated() {
    BitSet seen = new BitSet();
    for (int i = 0; i < pixel.length; i++) {
      if (seen.get(pixel[i])) {
        return i;
      }
      seen.set(pixel[i]);
    }
    return -1;
  }

  private static Spacing spacing(double[] centres) {
    double[] sorted = Arrays.stream(centres).sorted().toArray();
    double span = sorted.length == 0 ? 0 : sorted[sorted.length - 1] - sorted[0];
    if (!(span > 0 && Double.isFinite(span))) {
      return null;
    }
    double least = span;
    for (int i = 1; i < sorted.length; i++) {
      double gap = sorted[i] - sorted[i - 1];
      least = gap > 1e-8 * span ? Math.min(least, gap) : least;
    }
    double steps = 0;
    for (int i = 1; i < sorted.length; i++) {
      steps += Math.rint((sorted[i] - sorted[i - 1]) / least);
    }
    double step = span / steps;
    for (double centre : sorted) {
      double position = (centre - sorted[0]) / step;
      if (Math.abs(position - Math.rint(position)) > OFF_CENTRE) {
        return null;
      }
    }
    return new Spacing(sorted[0] - step / 2, step, steps + 1);
  }
}
