package org.spcrossfit.internal.simulation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.PixelOrder;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;

/**
 * A mean intensity to simulate from: constant on pixels and time slices, and zero outside its
 * window. Immutable. Images run along x first, from the south.
 */
public final class MeanIntensity {
  private static final double ROUNDING = 1e-9;

  private final Window window;
  private final Grid grid;

  /** One image for all time, or one for each slice. */
  private final double[][] images;

  /** Null for a spatial pattern. */
  private final double[] breaks;

  private final double[] factors;
  private final List<String> warnings;

  private MeanIntensity(
      Window window,
      Grid grid,
      double[][] images,
      double[] breaks,
      double[] factors,
      List<String> warnings) {
    this.window = window;
    this.grid = grid;
    this.images = images;
    this.breaks = breaks;
    this.factors = factors;
    this.warnings = warnings;
  }

  public static MeanIntensity constant(Window window, double value) {
    double[] box = window.box();
    Grid whole = new Grid(box[0], box[1], box[2] - box[0], box[3] - box[1], 1, 1);
    return raster(window, whole, new double[] {checked(value)});
  }

  /** Where the window has NaN or no pixel there are no events, and a warning says so. */
  public static MeanIntensity raster(Window window, Grid grid, double[] values) {
    return clipped(window, grid, null, new double[][] {values});
  }

  /** A raster in a host's order; see {@link PixelOrder#of}. */
  public static MeanIntensity raster(
      Window window, double[] frame, int nx, int ny, boolean yFastest, double[] values) {
    PixelOrder layout = PixelOrder.of("the intensity", frame, nx, ny, yFastest);
    requireSize(values, layout.grid().size());
    double[] ordered = new double[values.length];
    Arrays.setAll(ordered, pixel -> values[layout.position(pixel)]);
    return raster(window, layout.grid(), ordered);
  }

  /** An image for each of the time slices between the breaks. */
  public static MeanIntensity slices(Window window, Grid grid, double[] breaks, double[][] values) {
    return clipped(window, grid, checkedBreaks(breaks, values.length), values);
  }

  /** This spatial intensity times a factor for each time slice, per unit of time. */
  public MeanIntensity during(double[] timeBreaks, double[] factor) {
    if (breaks != null) {
      throw input("This intensity already varies in time.");
    }
    return new MeanIntensity(
        window,
        grid,
        images,
        checkedBreaks(timeBreaks, factor.length),
        Arrays.stream(factor).map(MeanIntensity::checked).toArray(),
        warnings);
  }

  /** One replicate's fitted intensity, averaged over each pixel of the scheme's grid. */
  static MeanIntensity fitted(Quadrature exact, double[] mass) {
    double[] breaks = exact.period() == null ? null : exact.timeBreaks();
    int slices = breaks == null ? 1 : breaks.length - 1;
    boolean product = exact.layout() instanceof RowLayout.Margins;
    double[][] images = new double[product ? 1 : slices][exact.grid().size()];
    double[] factors = new double[slices];
    double[] area = exact.pixelArea();
    double[] weight = exact.weight();
    double total = 0;
    for (int row = 0; row < mass.length; row++) {
      if (!(weight[row] > 0) || Double.isNaN(mass[row])) {
        continue;
      }
      if (row >= exact.spaceRows()) {
        factors[slice(breaks, exact.sites().t(row))] += checked(mass[row]);
      } else {
        int pixel = exact.pixel(row);
        int image = images.length == 1 ? 0 : slice(breaks, exact.sites().t(row));
        images[image][pixel] += checked(mass[row]) / area[pixel];
        total += mass[row];
      }
    }
    for (int slice = 0; slice < slices; slice++) {
      double share = product && total > 0 ? factors[slice] / total : 1;
      double duration = breaks == null ? 1 : breaks[slice + 1] - breaks[slice];
      factors[slice] = share / duration / exact.events().replicates();
    }
    return new MeanIntensity(exact.window(), exact.grid(), images, breaks, factors, List.of());
  }

  Window window() {
    return window;
  }

  Grid grid() {
    return grid;
  }

  /** Null for a spatial pattern. */
  Period period() {
    return breaks == null ? null : new Period(breaks[0], breaks[breaks.length - 1]);
  }

  List<String> warnings() {
    return warnings;
  }

  /** Whether the intensity at a place and time exceeds a level that is not negative. */
  boolean exceeds(double level, double x, double y, double t) {
    int pixel = grid.pixelOf(x, y);
    if (pixel < 0 || (breaks != null && !(t >= breaks[0] && t <= breaks[breaks.length - 1]))) {
      return false;
    }
    return value(pixel, breaks == null ? 0 : slice(breaks, t)) > level && window.contains(x, y);
  }

  /** Each pixel's highest value over time. */
  double[] peaks() {
    double[] peaks = new double[grid.size()];
    for (int image = 0; image < images.length; image++) {
      double factor = images.length == 1 ? Arrays.stream(factors).max().orElse(0) : factors[image];
      for (int pixel = 0; pixel < peaks.length; pixel++) {
        peaks[pixel] = Math.max(peaks[pixel], images[image][pixel] * factor);
      }
    }
    return peaks;
  }

  double expectedCount() {
    double[] area = window.pixelAreas(grid);
    double count = 0;
    double inImage = 0;
    for (int slice = 0; slice < factors.length; slice++) {
      if (slice < images.length) {
        inImage = 0;
        for (int pixel = 0; pixel < area.length; pixel++) {
          inImage += images[slice][pixel] * area[pixel];
        }
      }
      count += inImage * factors[slice] * (breaks == null ? 1 : breaks[slice + 1] - breaks[slice]);
    }
    return count;
  }

  private double value(int pixel, int slice) {
    return images[images.length == 1 ? 0 : slice][pixel] * factors[slice];
  }

  private static int slice(double[] breaks, double t) {
    int found = Arrays.binarySearch(breaks, t);
    return Math.max(0, Math.min(breaks.length - 2, found >= 0 ? found : -found - 2));
  }

  private static MeanIntensity clipped(
      Window window, Grid grid, double[] breaks, double[][] values) {
    double[] area = window.pixelAreas(grid);
    double[][] images = new double[values.length][area.length];
    double covered = 0;
    for (int image = 0; image < images.length; image++) {
      requireSize(values[image], area.length);
      for (int pixel = 0; pixel < area.length; pixel++) {
        if (area[pixel] > 0 && !Double.isNaN(values[image][pixel])) {
          images[image][pixel] = checked(values[image][pixel]);
          covered += area[pixel] / window.area() / images.length;
        }
      }
    }
    if (covered == 0) {
      throw input("The intensity is missing all over the window. Check that they overlap.");
    }
    List<String> warnings =
        covered > 1 - ROUNDING
            ? List.of()
            : List.of(
                String.format(
                    Locale.ROOT,
                    "The intensity is missing on %.3g%% of the window, which gets no events.",
                    100 * (1 - covered)));
    double[] ones = new double[images.length];
    Arrays.fill(ones, 1);
    return new MeanIntensity(window, grid, images, breaks, ones, warnings);
  }

  private static double checked(double value) {
    if (!(value >= 0) || Double.isInfinite(value)) {
      throw input("The intensity must be finite and not negative, but has the value %s.", value);
    }
    return value;
  }

  private static double[] checkedBreaks(double[] breaks, int slices) {
    boolean valid = slices > 0 && breaks.length == slices + 1;
    for (int i = 0; valid && i < slices; i++) {
      valid = breaks[i] < breaks[i + 1] && Double.isFinite(breaks[i + 1] - breaks[i]);
    }
    if (!valid) {
      throw input("%d time slices need %d finite, increasing breaks.", slices, slices + 1);
    }
    return breaks.clone();
  }

  private static void requireSize(double[] values, int size) {
    if (values.length != size) {
      throw input("The intensity has %d values for %d pixels.", values.length, size);
    }
  }
}
