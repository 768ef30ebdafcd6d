package org.spcrossfit.benchmarks;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Design.Column;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.simulation.GaussianField;
import org.spcrossfit.internal.simulation.MeanIntensity;
import org.spcrossfit.internal.simulation.Simulator;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;

/** A clustered pattern in a round plot, with two rasters and about one event to eight pixels. */
@State(Scope.Benchmark)
public class Forest {
  private static final int VERTICES = 500;

  /** Pixels along each side. */
  @Param({"150", "500"})
  public int side;

  @Param("1")
  public int threads;

  final ClusterFit clusters = ClusterFit.of("Thomas", Map.of("kappa", 100.0, "scale", 0.02), null);
  Workers workers;
  GaussianField field;
  Simulator simulator;
  Domain domain;
  Points events;
  Quadrature quadrature;
  PairOperator pairs;
  double[] mass;
  double[] atEvents;
  double[][] influence;
  private double[] target;
  private double[] nuisance;

  @Setup
  public void grow() {
    workers = new Workers(threads);
    Grid grid = new Grid(0, 0, 1.0 / side, 1.0 / side, side, side);
    field = GaussianField.of(grid, "exponential", 1, 0.05, Double.NaN, workers);
    target = field.draw(1, 0);
    nuisance = field.draw(1, 1);
    double[] lambda = new double[grid.size()];
    Arrays.setAll(
        lambda, i -> grid.size() / 8.0 * Math.exp(0.3 * target[i] + Math.sin(nuisance[i]) / 2));
    Window plot = disc();
    simulator = Simulator.of(MeanIntensity.raster(plot, grid, lambda), clusters, workers);
    events = simulator.draw(1, 0);

    double[] frame = {0, 0, grid.dx(), grid.dy()};
    Layer layer = Layer.raster("both", frame, side, side, false, null, new int[0]);
    domain = new Domain(plot, null, List.of(layer), false, false, null);
    quadrature = new Discretiser(domain, Options.defaults(), workers).exact(events, false);
    double[] onRows = at(quadrature.sites(), lambda);
    mass = new double[onRows.length];
    Arrays.setAll(mass, row -> onRows[row] * quadrature.weight()[row]);
    atEvents = Arrays.stream(quadrature.eventRow()).mapToDouble(row -> onRows[row]).toArray();
    influence = new double[][] {at(quadrature.sites(), target)};
    pairs = PairOperator.of(quadrature, clusters, 0, null, workers);
  }

  /** The model target + s(nuisance), or without {@code smooth}, the target alone. */
  Job job(boolean smooth, Options options) {
    return new Job(
        events,
        domain,
        new FormulaReads(List.of()),
        sites -> design(sites, smooth),
        options.threads(threads),
        "",
        new Remarks());
  }

  private Design design(Sites sites, boolean smooth) {
    List<Column> z = List.of(new Column("z", at(sites, nuisance)));
    return new Design(
        sites.rows(),
        List.of(new Column("y", at(sites, target))),
        new int[1],
        List.of(new Design.TargetTerm("y", List.of("y"))),
        true,
        null,
        List.of(),
        smooth ? List.of(new Design.Smooth("s(z)", z, 0, 0)) : List.of(),
        List.of(),
        null);
  }

  private static double[] at(Sites sites, double[] image) {
    return Arrays.stream(sites.index(0)).mapToDouble(pixel -> image[pixel]).toArray();
  }

  private static Window disc() {
    double[] x = new double[VERTICES];
    double[] y = new double[VERTICES];
    Arrays.setAll(x, i -> (1 + Math.cos(2 * Math.PI * i / VERTICES)) / 2);
    Arrays.setAll(y, i -> (1 + Math.sin(2 * Math.PI * i / VERTICES)) / 2);
    return Windows.polygons(x, y, new int[] {VERTICES}, new int[1]);
  }
}
