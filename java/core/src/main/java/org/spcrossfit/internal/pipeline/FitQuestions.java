package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.contrast.ClusterEstimator;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.kfunction.KCurves;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.projection.UserGrid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.simulation.Simulator;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * The questions that a fitted model answers, given the data that it was fitted to. The Java API and
 * the bridge both ask them here.
 */
public final class FitQuestions {
  private final Job job;
  private final Options options;
  private final FittedModel model;
  private final Workers workers;
  private final Preparer preparer;
  private final Plane plane;

  /** The type that maps and predictions are for, where types are compared. */
  private final String type;

  /** The intensity by pixel, NaN outside the region. */
  @SuppressWarnings("ArrayRecordComponent")
  public record IntensityMap(Grid grid, double[] intensity) {
    public Bundle toBundle() {
      return grid.toBundle().put("intensity", intensity);
    }
  }

  /** A scheme's rows; {@code t} is null in space, and {@code rho} without dummy points. */
  @SuppressWarnings("ArrayRecordComponent")
  public record SchemeRows(
      double[] x, double[] y, double[] t, double[] weight, int[] count, double[] rho) {
    public Bundle toBundle() {
      Bundle reply =
          new Bundle().put("x", x).put("y", y).put("weight", weight).putInts("count", count);
      if (t != null) {
        reply.put("t", t);
      }
      return rho == null ? reply : reply.put("rho", rho);
    }
  }

  /** Simulated patterns, and any way in which they depart from the model. */
  public record Simulated(List<Points> patterns, List<String> warnings) {}

  /** {@code type} may be null unless several are compared with the controls. */
  public FitQuestions(Job given, FittedModel model, String type, Workers workers) {
    this.type = type;
    this.job = SchemeChoice.of(given, model);
    this.options = job.options();
    this.model = model;
    this.workers = workers.withThreads(options.threads());
    preparer = new Preparer(job, model, this.workers);
    plane = job.domain().plane();
  }

  private boolean inTime() {
    return job.domain().period() != null;
  }

  /**
   * The intensity at some places, NaN where a covariate is undefined.
   *
   * @param x null, like {@code y} and {@code t}, if the places have none
   * @param system that of the places, or null for the user's
   * @param given the covariates whose value at each place the design will be given
   */
  public double[] at(int count, double[] x, double[] y, Crs system, double[] t, Set<String> given) {
    if (!inTime() && t != null) {
      throw input("This model has no time. Leave the times out.");
    }
    List<String> inSpace = job.reads().needed(FormulaReads.Variable::inSpace, given);
    if (x == null && (given.isEmpty() || !inSpace.isEmpty())) {
      throw input(
          "The locations need columns named x and y, or one for each of the covariates %s.",
          Wording.list(inSpace));
    }
    if (inTime()
        && t == null
        && (given.isEmpty()
            || !job.reads().needed(FormulaReads.Variable::inTime, given).isEmpty())) {
      throw input(
          "The locations need times, since the model is in space and time. Give as time a column, one time, or one for each place.");
    }
    if (t != null && t.length != 1 && t.length != count) {
      throw input(
          "There are %d locations, but %d times. Give one time, or one for each.", count, t.length);
    }
    double[] times =
        !inTime()
            ? null
            : t != null && t.length == count
                ? t
                : filled(count, t == null ? job.domain().period().start() : t[0]);
    return onPlane(x == null ? new double[2][count] : plane.from(system, x, y), times, given);
  }

  private double[] onPlane(double[][] places, double[] times, Set<String> given) {
    Sites sites = preparer.discretiser().locate(places[0], places[1], times, given);
    double[] values = filled(places[0].length, Double.NaN);
    if (sites.rows() > 0) {
      double[] lambda = lambda(sites);
      for (int row = 0; row < lambda.length; row++) {
        values[sites.places()[row]] = lambda[row];
      }
    }
    return values;
  }

  private static double[] filled(int count, double value) {
    double[] values = new double[count];
    Arrays.fill(values, value);
    return values;
  }

  private double[] lambda(Sites sites) {
    Gaps gaps = preparer.evaluate(sites);
    return gaps.restore(model.rate(gaps.design(), job.study().type(type), options, workers));
  }

  /** The map at a time; with NaN, the spatial map, or the total over the period. */
  public IntensityMap map(double time) {
    if (!inTime() && !Double.isNaN(time)) {
      throw input("This model has no time. Leave the time out.");
    }
    if (inTime() && Double.isNaN(time) && job.study().comparesTypes()) {
      // A ratio has no total over the period.
      return map((job.domain().period().start() + job.domain().period().end()) / 2);
    }
    Surface surface = cells(time);
    double[] area =
        job.study().comparesTypes()
            ? surface.quadrature().pixelArea()
            : TrueAreas.byPixel(plane, surface.quadrature());
    double[] intensity = byPixel(surface);
    Arrays.setAll(
        intensity, pixel -> area[pixel] > 0 ? intensity[pixel] / area[pixel] : Double.NaN);
    UserGrid user = new UserGrid(plane, surface.quadrature().grid());
    return new IntensityMap(user.grid(), user.rates(intensity));
  }

  /** Whether a map can be finer than {@link #map} shows, since some raster is read on demand. */
  public boolean hasFinerMap() {
    return job.domain().hasUnread();
  }

  /**
   * Hands over the map on the pixels of the finest raster that is read on demand, a band of rows at
   * a time.
   */
  public void mapByBands(double time, BandedMap.Writer writer) {
    if (!hasFinerMap() || (inTime() && Double.isNaN(time))) {
      throw input(
          "A map by blocks needs a raster that is read on demand, and one time if the model has any.");
    }
    FitQuestions quiet = new FitQuestions(job, model, type, workers.silent());
    Window window = quiet.preparer.discretiser().window();
    new BandedMap(job.domain(), window, workers)
        .write(
            (x, y) ->
                quiet.onPlane(
                    new double[][] {x, y}, inTime() ? filled(x.length, time) : null, Set.of()),
            writer);
  }

  /** The model on the exact scheme; its mass is NaN where the formula has no value. */
  private Surface cells(double time) {
    if (inTime() && Double.isNaN(time)) {
      return inImage(
          Restored.of(preparer.exact(job.events(), true), model, options, workers).surface());
    }
    Quadrature cells = preparer.discretiser().cells(time);
    double[] mass = lambda(cells.sites());
    Arrays.setAll(mass, row -> mass[row] * cells.weight()[row]);
    return new Surface(cells, mass, new double[0]);
  }

  /** On the rows of the one image, which unlike those of all have a window and a grid. */
  private Surface inImage(Surface surface) {
    preparer.requireOneImage();
    return new Surface(surface.quadrature().byImage().get(0), surface.mass(), surface.atEvents());
  }

  /** One replicate's expected count in each pixel. */
  private static double[] byPixel(Surface surface) {
    Quadrature quadrature = surface.quadrature();
    double[] sums = new double[quadrature.grid().size()];
    for (int row = 0; row < quadrature.spaceRows(); row++) {
      if (quadrature.weight()[row] > 0) {
        sums[quadrature.pixel(row)] += surface.mass()[row] / quadrature.events().replicates();
      }
    }
    return sums;
  }

  private Restored restored() {
    return Restored.of(preparer.prepare(job.events(), workers), model, options, workers);
  }

  /** Each nuisance term, with pointwise bands at this level. */
  public TracedSmooths curves(double level) {
    return model.terms().isEmpty()
        ? new TracedSmooths(List.of())
        : new CurveTracer(job, restored(), model, workers).trace(level);
  }

  /** With NaN for {@code sigma}, it is a twentieth of the side of a square of the window's area. */
  public FitChecks diagnose(double sigma) {
    if (sigma <= 0 || Double.isInfinite(sigma)) {
      throw input("sigma must be a positive distance, but is %s.", sigma);
    }
    ScaleTable scales = ScaleTable.of(model);
    if (job.study().images().size() > 1) {
      return new FitChecks(null, null, scales, model.images());
    }
    if (job.study().comparesTypes()) {
      return new FitChecks(null, typeResiduals(sigma), scales, null);
    }
    Surface fit = inImage(restored().surface());
    Quadrature scheme = fit.quadrature();
    KCurves k =
        scheme.events().size() < 2 && job.study().hasImages()
            ? null
            : ClusterEstimator.compare(
                scheme, fit.mass(), fit.atEvents(), model.clusters(), options, workers);
    Surface cells = scheme.cellular() ? fit : cells(Double.NaN);
    double[] residual = byPixel(cells);
    int replicates = scheme.events().replicates();
    Arrays.setAll(
        residual, pixel -> Double.isNaN(residual[pixel]) ? 0 : -replicates * residual[pixel]);
    for (int row : scheme.eventRow()) {
      residual[scheme.pixel(row)]++;
    }
    return new FitChecks(
        k, ResidualMap.of(plane, cells.quadrature(), residual, replicates, sigma), scales, null);
  }

  /** Those of the chosen type, or with none chosen, of all but the controls. */
  private ResidualMap typeResiduals(double sigma) {
    Surface fit = restored().surface();
    Quadrature places = fit.quadrature().places().byImage().get(0);
    int chosen = type == null ? 0 : job.study().type(type);
    int[] counts = Sample.all(fit.quadrature()).counts();
    double[] residual = new double[places.pixels()];
    for (int place = 0; place < places.rows(); place++) {
      int row = place * fit.quadrature().types() + chosen;
      residual[places.pixel(place)] += (chosen == 0 ? -1 : 1) * (counts[row] - fit.mass()[row]);
    }
    return ResidualMap.of(plane, places, residual, 1, sigma);
  }

  /** The rows that the fit used: the same dummy points, since the seed is the same. */
  public SchemeRows nodes() {
    preparer.requireOneImage();
    Quadrature scheme = preparer.prepare(job.events(), workers).quadrature().byImage().get(0);
    Sites sites = scheme.sites();
    double[][] places = plane.toUser(column(sites, sites::x), column(sites, sites::y));
    double[] stretch =
        column(sites, row -> row < scheme.spaceRows() ? TrueAreas.at(plane, scheme, row) : 1);
    double[] rho = scheme.dummyDensity();
    return new SchemeRows(
        places[0],
        places[1],
        inTime() ? column(sites, sites::t) : null,
        column(sites, row -> scheme.weight()[row] * stretch[row]),
        Sample.all(scheme).counts(),
        rho == null ? null : column(sites, row -> rho[row] / stretch[row]));
  }

  private static double[] column(Sites sites, IntToDoubleFunction value) {
    return IntStream.range(0, sites.rows()).mapToDouble(value).toArray();
  }

  /** Patterns from the fitted intensity and pair correlation, each a single replicate. */
  public Simulated simulate(int count, long seed) {
    if (!job.study().isSingle()) {
      throw input(
          "A fit to many images, or with controls, does not model all that varies, so patterns cannot be drawn from it. Fit one image or type alone, and simulate from that.");
    }
    Surface cells = cells(Double.NaN);
    double[] mass = Arrays.stream(cells.mass()).map(m -> Double.isNaN(m) ? 0 : m).toArray();
    Simulator simulator =
        Simulator.fromFit(cells.quadrature(), mass, model.clusters(), options, workers);
    return new Simulated(
        simulator.draws(seed, count).stream().map(this::defined).map(this::forUser).toList(),
        simulator.warnings());
  }

  private Points forUser(Points drawn) {
    double[][] places = plane.toUser(drawn.x(), drawn.y());
    return drawn.at(places[0], places[1]);
  }

  /** The simulator works by pixel, and a raster on another grid may cover only part of one. */
  private Points defined(Points drawn) {
    return drawn.size() == 0
        ? drawn
        : Subsets.of(
            drawn,
            preparer.discretiser().locate(drawn.x(), drawn.y(), drawn.t(), Set.of()).places());
  }
}
