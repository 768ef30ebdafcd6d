package org.spcrossfit.internal.pcf;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.contrast.ClusterEstimator;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.kfunction.KCurves;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.simulation.MeanIntensity;
import org.spcrossfit.internal.simulation.Simulator;
import org.spcrossfit.internal.support.Workers;

/**
 * Quadratures and patterns on the unit square, for the tests of pair correlations and variances.
 */
public final class Scenes {
  public static final Workers WORKERS = new Workers(1);
  public static final Window SQUARE = Windows.box(0, 0, 1, 1);
  public static final Options DEFAULTS = Options.defaults();
  public static final ClusterFit POISSON = ClusterFit.of("Poisson", Map.of(), null);
  public static final Points ONE = Points.of(new double[] {0.31}, new double[] {0.43});
  public static final Points ONE_TIMED = timed(ONE, 0.5);

  private Scenes() {}

  public interface Field {
    double at(double x, double y, double t);
  }

  public static ClusterFit thomas(double kappa, double scale) {
    return ClusterFit.of("Thomas", Map.of("kappa", kappa, "scale", scale), null);
  }

  public static ClusterFit thomas(double kappa, double scale, double duration) {
    return ClusterFit.of(
        "Thomas", Map.of("kappa", kappa, "scale", scale, "duration", duration), null);
  }

  public static Points timed(Points points, double... t) {
    return new Points(points.x(), points.y(), t, null, 1);
  }

  public static Discretiser space(Window window, int nx, int ny, Options options) {
    double[] box = window.box();
    double[] frame = {box[0], box[1], (box[2] - box[0]) / nx, (box[3] - box[1]) / ny};
    Layer raster = Layer.raster("z", frame, nx, ny, false, null, new int[0]);
    return new Discretiser(
        new Domain(window, null, List.of(raster), false, false, null), options, WORKERS);
  }

  public static Discretiser spaceTime(int pixels, double[] breaks, Options options) {
    double[] frame = {0, 0, 1.0 / pixels, 1.0 / pixels};
    List<Layer> layers =
        List.of(
            Layer.raster("z", frame, pixels, pixels, false, null, new int[0]),
            Layer.table("w", breaks, new int[0]));
    Period period = new Period(breaks[0], breaks[breaks.length - 1]);
    return new Discretiser(
        new Domain(SQUARE, period, layers, false, false, null), options, WORKERS);
  }

  public static double[] days(int count) {
    return IntStream.rangeClosed(0, count).asDoubleStream().toArray();
  }

  public static double[] column(Quadrature quadrature, Field field) {
    Sites sites = quadrature.sites();
    return IntStream.range(0, quadrature.rows())
        .mapToDouble(row -> field.at(sites.x(row), sites.y(row), sites.t(row)))
        .toArray();
  }

  /** Weight × intensity, with each margin scaled to the total. */
  public static double[] mass(Quadrature quadrature, Field shape, double total) {
    double[] mass = column(quadrature, shape);
    Arrays.setAll(mass, row -> mass[row] * quadrature.weight()[row]);
    int split = quadrature.spaceRows();
    double space = Arrays.stream(mass, 0, split).sum();
    double time = Arrays.stream(mass, split, mass.length).sum();
    Arrays.setAll(mass, row -> mass[row] * total / (row < split ? space : time));
    return mass;
  }

  public static Simulator process(Window window, ClusterFit clusters, Field intensity) {
    Grid grid = new Grid(0, 0, 0.02, 0.02, 50, 50);
    double[] values = new double[grid.size()];
    Arrays.setAll(values, p -> intensity.at(grid.centreX(p % 50), grid.centreY(p / 50), 0));
    return Simulator.of(MeanIntensity.raster(window, grid, values), clusters, WORKERS);
  }

  /** A pattern with its intensity fitted as a multiple of a shape. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Fitted(Quadrature quadrature, double[] mass, double[] atEvents) {
    public static Fitted of(Quadrature quadrature, Field shape) {
      Points events = quadrature.events();
      double[] mass = Scenes.mass(quadrature, shape, events.size());
      double[] values = column(quadrature, shape);
      double weights = Arrays.stream(quadrature.weight(), 0, quadrature.spaceRows()).sum();
      double sum =
          IntStream.range(0, quadrature.spaceRows())
              .mapToDouble(row -> values[row] * quadrature.weight()[row])
              .sum();
      double factor = events.size() / (sum / weights * quadrature.measure() * events.replicates());
      double[] atEvents =
          Arrays.stream(quadrature.eventRow()).mapToDouble(row -> factor * values[row]).toArray();
      return new Fitted(quadrature, mass, atEvents);
    }

    public static Fitted flat(Quadrature quadrature) {
      return of(quadrature, (x, y, t) -> 1);
    }

    public ClusterFit estimate(Options options) {
      return ClusterEstimator.estimate(quadrature, mass, atEvents, options, WORKERS);
    }

    public KCurves compare(ClusterFit fit, Options options) {
      return ClusterEstimator.compare(quadrature, mass, atEvents, fit, options, WORKERS);
    }
  }
}
