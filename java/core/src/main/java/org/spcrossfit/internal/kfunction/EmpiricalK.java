package org.spcrossfit.internal.kfunction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.lattice.Slices;
import org.spcrossfit.internal.lattice.TimeBlocks;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/**
 * An estimate of the inhomogeneous K, at the distances of {@link Radii}, for pairs that share a
 * block at each level of {@link TimeBlocks}. Lengths are in units of {@link #unit()}.
 */
public final class EmpiricalK {
  /** Distances with a smaller share of the usual number of pairs say little, and are damped. */
  private static final double SCARCE = 0.02;

  private static final int MOST_EVENTS_FOR_RIPLEY = 100_000;
  private static final double MOST_PAIRS_FOR_RIPLEY = 2e8;

  private final Points events;
  private final ReferenceIntensity reference;
  private final double unit;
  private final Workers workers;
  private final Fourier fourier;
  private final int[] cell;
  private final int[] slice;
  private final int[] byCell;
  private final double[] meanSpectrum;
  private final double[] density;
  private final Lazy<double[]> wholeDensity;
  private final double squaredWeight;
  private final double[] blocks;
  private final double[][] k;

  private EmpiricalK(Points events, ReferenceIntensity reference, double unit, Workers workers) {
    this.events = events;
    this.reference = reference;
    this.unit = unit;
    this.workers = workers;
    Grid grid = reference.grid();
    fourier =
        new Fourier(
            grid.nx() + WorkingGrids.steps(unit + grid.dx(), grid.dx(), grid.nx() - 1),
            grid.ny() + WorkingGrids.steps(unit + grid.dy(), grid.dy(), grid.ny() - 1),
            workers);
    cell = new int[events.size()];
    Arrays.setAll(cell, i -> WorkingGrids.cellOf(grid, events.x()[i], events.y()[i]));
    slice = new int[events.size()];
    if (events.t() != null) {
      Arrays.setAll(slice, i -> reference.blocks().sliceOf(events.t()[i]));
    }
    byCell = GroupedEvents.byCell(cell, grid);
    meanSpectrum = fourier.forward(reference.cellMass(), grid.nx(), grid.ny());
    density = referenceDensity(fourier, meanSpectrum, Radii.KNOTS);
    wholeDensity = Lazy.of(this::acrossWindow);
    squaredWeight = Arrays.stream(reference.weight()).map(w -> w * w).sum() / events.size();
    blocks = new double[reference.blocks().levels()];
    Arrays.setAll(blocks, l -> 1 / Arrays.stream(shares(l)).map(s -> s * s).sum());
    k = new double[blocks.length][];
  }

  /**
   * From pairs of residuals (events less their mean), over the pairs that the fit expects: Landy
   * and Szalay's form. No event is divided by a small intensity, and no edge needs a correction.
   */
  public static EmpiricalK residual(
      Quadrature quadrature,
      double[] mass,
      double[] intensity,
      double crowding,
      double unit,
      Workers workers) {
    ReferenceIntensity reference =
        ReferenceIntensity.of(quadrature, mass, intensity, crowding, workers);
    EmpiricalK estimate = new EmpiricalK(quadrature.events(), reference, unit, workers);
    List<double[]> pairs = new ArrayList<>();
    while (pairs.size() < estimate.levels()) {
      pairs.addAll(
          estimate.grouped(pairs.size()).pairsWithin(estimate.fourier, estimate.closeShare()));
    }
    workers.each(
        pairs.size(), level -> estimate.k[level] = estimate.residualK(level, pairs.get(level)));
    return estimate;
  }

  /**
   * spatstat's estimate for a spatial pattern: weights 1 / λ, divided once by Σ(1 / λ) / area.
   * Ripley's correction needs the whole of a polygon and few enough pairs to visit; otherwise the
   * translation correction, averaged over directions, takes its place.
   */
  public static EmpiricalK classical(
      Quadrature quadrature, double[] mass, double[] intensity, double unit, Workers workers) {
    Points events = quadrature.events();
    ReferenceIntensity reference =
        ReferenceIntensity.of(quadrature, mass, intensity, Double.POSITIVE_INFINITY, workers);
    EmpiricalK estimate = new EmpiricalK(events, reference, unit, workers);
    GroupedEvents grouped = estimate.grouped(0);
    double each = estimate.eventsPerReplicate();
    double[] within;
    if (!quadrature.window().rings().isEmpty()
        && reference.area() > (1 - SCARCE) * quadrature.window().area()
        && events.size() <= MOST_EVENTS_FOR_RIPLEY
        && events.size() * each * estimate.closeShare() / 2 <= MOST_PAIRS_FOR_RIPLEY) {
      RipleyWeights edges = new RipleyWeights(events, quadrature.window().rings(), unit, workers);
      within = grouped.visit(Radii.KNOTS, edges).get(0);
      Arrays.setAll(within, b -> within[b] * estimate.area() / (each * events.size()));
    } else {
      double[] pairs = grouped.pairsWithin(estimate.fourier, estimate.closeShare()).get(0);
      double[] rings = new double[pairs.length];
      for (int b = 1; b < rings.length; b++) {
        rings[b] = (pairs[b] - pairs[b - 1]) / (events.replicates() * estimate.damped(b));
      }
      within = Radii.cumulative(rings);
    }
    double reciprocals = Arrays.stream(intensity).filter(l -> l > 0).map(l -> 1 / l).sum();
    double once = reciprocals / (events.replicates() * reference.area());
    estimate.k[0] = Arrays.stream(within).map(value -> value * once).toArray();
    return estimate;
  }

  /** Distances up to the diameter need more padding, and only a fit of clusters reads them. */
  private double[] acrossWindow() {
    Grid grid = reference.grid();
    Fourier whole = new Fourier(2 * grid.nx() - 1, 2 * grid.ny() - 1, workers);
    double[] spectrum = whole.forward(reference.cellMass(), grid.nx(), grid.ny());
    int last = Radii.covering(Math.hypot(grid.nx() * grid.dx(), grid.ny() * grid.dy()) / unit);
    return referenceDensity(whole, spectrum, last);
  }

  private double[] referenceDensity(Fourier plan, double[] spectrum, int last) {
    double[] power = new double[plan.plane()];
    Fourier.addProduct(spectrum, spectrum, power);
    double[] rings = LagTable.rings(power, plan, reference.grid(), unit, last);
    Arrays.setAll(rings, b -> b == 0 ? 0 : Math.max(0, rings[b]) / Radii.ringArea(b));
    return rings;
  }

  private double[] residualK(int level, double[] pairs) {
    Grid grid = reference.grid();
    double[] shares = shares(level);
    double[] counts = new double[grid.size()];
    for (int i = 0; i < cell.length; i++) {
      counts[cell[i]] += reference.weight()[i] * shares[reference.blocks().block(slice[i], level)];
    }
    double[] product = new double[fourier.plane()];
    Fourier.addProduct(fourier.forward(counts, grid.nx(), grid.ny()), meanSpectrum, product);
    double[] mixed = LagTable.rings(product, fourier, grid, unit, Radii.KNOTS);
    double copies = events.replicates() / blocks[level];
    // An event does not pair with itself, which takes this share of the expected pairs.
    double unpaired = squaredWeight / events.size();
    double[] rings = new double[Radii.KNOTS + 1];
    for (int b = 1; b < rings.length; b++) {
      double expected = copies * density[b] * Radii.ringArea(b);
      double excess = pairs[b] - pairs[b - 1] - 2 * mixed[b] + expected * (1 + unpaired);
      rings[b] = Radii.ringArea(b) + excess / (copies * damped(b));
    }
    return Radii.cumulative(rings);
  }

  private GroupedEvents grouped(int level) {
    return new GroupedEvents(events, reference, byCell, slice, level, unit, workers);
  }

  private double[] shares(int level) {
    return reference.blocks().shares(reference.sliceShare(), level);
  }

  private double closeShare() {
    return Math.min(1, Math.PI * density[Radii.KNOTS / 2] / Math.pow(eventsPerReplicate(), 2));
  }

  /** How many more neighbours than under Poisson an event has, averaged over distances. */
  public double crowding() {
    double excess = 0;
    for (int b = 1; b <= Radii.KNOTS; b++) {
      excess += (k[0][b] - Radii.discArea(b)) * (Radii.at(b) - Radii.at(b - 1));
    }
    return Math.max(0, excess) * eventsPerReplicate() / area();
  }

  /** The contrast's largest distance. */
  public double unit() {
    return unit;
  }

  public int levels() {
    return k.length;
  }

  public double[] k(int level) {
    return k[level];
  }

  /** The effective number of blocks at a level: 1 over the share of pairs that are in one. */
  public double blocks(int level) {
    return blocks[level];
  }

  public Slices slices() {
    return reference.blocks().slices();
  }

  /** At each level, the mean of exp(-lag / duration) over its pairs; the duration is in slices. */
  public double[] meanCorrelation(double duration) {
    return reference.blocks().meanCorrelation(reference.sliceShare(), duration);
  }

  /** The ring that covers the window's diameter. */
  public int lastRing() {
    return wholeDensity.get().length - 1;
  }

  /** One replicate's expected weight of ordered pairs in a ring, per unit of the ring's area. */
  public double density(int ring) {
    return ring <= Radii.KNOTS ? density[ring] : wholeDensity.get()[ring];
  }

  /** {@link #density(int)}, kept away from 0. */
  public double damped(int ring) {
    return Math.max(density[ring], SCARCE * Math.pow(eventsPerReplicate(), 2) / area());
  }

  /** The mean over all pairs of places of a function with these integrals over rings. */
  public double meanOverPairs(double[] rings) {
    double sum = 0;
    double[] whole = wholeDensity.get();
    for (int b = 1; b < whole.length; b++) {
      sum += rings[b] * whole[b];
    }
    return sum / Math.pow(eventsPerReplicate(), 2);
  }

  /** The mean squared weight of an event; the mean weight is 1. */
  public double squaredWeight() {
    return squaredWeight;
  }

  /** What one pair adds to K at level 0. */
  public double onePair() {
    return 2 * squaredWeight * squaredWeight / (replicates() * damped(1));
  }

  public int replicates() {
    return events.replicates();
  }

  public double eventsPerReplicate() {
    return (double) events.size() / events.replicates();
  }

  public double area() {
    return reference.area() / (unit * unit);
  }
}
