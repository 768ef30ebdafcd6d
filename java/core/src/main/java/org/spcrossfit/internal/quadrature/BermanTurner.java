package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Tiles;
import org.spcrossfit.internal.geometry.Dirichlet;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Nearest;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.quadrature.Rows.Own;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/** One use of Berman and Turner's scheme: dummy points and then events, all with weights. */
final class BermanTurner {
  private static final int FEWEST_DUMMIES = 4096;
  private static final int MOST_PIXELS_FOLLOWED = 66_000;

  /** Counting tiles for irregular nodes hold about this many each, so that few are empty. */
  private static final double NODES_PER_TILE = 4;

  private record Place(double x, double y) {}

  private final Support support;
  private final EventsInCells inCells;
  private final Options options;
  private final Workers workers;
  private final Window window;
  private final List<String> warnings = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  BermanTurner(Support support, EventsInCells inCells, Options options, Workers workers) {
    this.support = support;
    this.inCells = inCells;
    this.options = options;
    this.workers = workers;
    this.window = support.mosaic.window;
  }

  Scheme build(int eventsGiven) {
    Nodes own = support.domain.nodes();
    Grid lattice = own != null || support.domain.sampled() ? null : dummyLattice();
    Nodes nodes = own != null ? own : lattice != null ? centres(lattice) : samplePoints();
    int[] cell = new int[nodes.x().length];
    Arrays.setAll(cell, i -> support.cellOf(nodes.x()[i], nodes.y()[i], Double.NaN));
    int[] inside = IntStream.range(0, cell.length).filter(i -> cell[i] != Mosaic.OUTSIDE).toArray();
    if (lattice == null && inside.length < cell.length) {
      warnings.add(
          String.format(
              "Dropped %s outside the window.",
              Wording.count(
                  cell.length - inside.length, own != null ? "dummy point" : "sample point")));
    }
    double[] x = Subsets.join(Subsets.of(nodes.x(), inside), inCells.events().x());
    double[] y = Subsets.join(Subsets.of(nodes.y(), inside), inCells.events().y());
    double[] weight =
        nodes.weight() != null
            ? Subsets.join(Subsets.of(nodes.weight(), inside), eventWeights(nodes, eventsGiven))
            : Chosen.tiles(options) == Tiles.DIRICHLET ? dirichlet(x, y) : counting(x, y, lattice);
    return rows(x, y, Subsets.join(Subsets.of(cell, inside), inCells.cell()), weight);
  }

  /** Nodes without covariates leave with their tiles, as in spatstat. */
  private Scheme rows(double[] x, double[] y, int[] cell, double[] allWeights) {
    int[] kept = IntStream.range(0, cell.length).filter(i -> cell[i] >= 0).toArray();
    int dummies = kept.length - inCells.size();
    double[] weight = Subsets.of(allWeights, kept);
    double area = Arrays.stream(weight).sum();
    if (dummies == 0 || area == 0) {
      throw input(
          "The quadrature scheme has no dummy point with a weight and all covariates. It needs"
              + " covariate values at places without events too, spread over the window.");
    }
    if (support.domain.nodes() != null && kept.length < cell.length) {
      warnings.add(
          "Dropped "
              + Wording.count(cell.length - kept.length, "dummy point")
              + " where a covariate is missing.");
    }
    Own xs = Own.of(0, Subsets.of(x, kept));
    Own ys = Own.of(0, Subsets.of(y, kept));
    Rows sites = new Rows(support, Subsets.of(cell, kept), null, null, xs, ys, Own.NONE, workers);
    double[] pooled = ExactScheme.scaled(weight, inCells.events().replicates());
    return new Scheme(
            support, sites, false, pooled, inCells, Subsets.sequence(dummies, inCells.size()))
        .withMeasure(area)
        .withRemarks(warnings, notes);
  }

  /** A lattice that misses pixels blurs the rasters and shrinks their coefficients towards 0. */
  private Grid dummyLattice() {
    double wanted = Dummies.count(options, inCells, FEWEST_DUMMIES);
    if (options.dummyCount() == 0 && support.domain.layers().stream().anyMatch(Layer::isRaster)) {
      Grid grid = support.mosaic.overlay.grid;
      double pixels = support.measure / (grid.dx() * grid.dy());
      if (pixels <= Math.max(wanted, MOST_PIXELS_FOLLOWED)) {
        double parts = PixelGrids.ceil(Math.sqrt(wanted / pixels));
        requireTiles(grid.size() * parts * parts);
        int k = (int) parts;
        return new Grid(
            grid.x0(), grid.y0(), grid.dx() / k, grid.dy() / k, grid.nx() * k, grid.ny() * k);
      }
      wanted = Math.max(wanted, MOST_PIXELS_FOLLOWED);
      notes.add(
          "The dummy points are sparser than the pixels, which shrinks the effect of a rough"
              + " covariate. The exact scheme does not.");
    }
    double[] box = window.box();
    double tiles = wanted * (box[2] - box[0]) * (box[3] - box[1]) / support.measure;
    requireTiles(tiles);
    return PixelGrids.tiling(box, tiles);
  }

  private static void requireTiles(double count) {
    Limits.CELLS.require(count, "Lower dummy_count, or use approx = \"exact\".");
  }

  /** The centres of the tiles, as cut to the window's box. */
  private Nodes centres(Grid lattice) {
    double[] box = window.box();
    int nx = lattice.nx();
    double[] x = new double[lattice.size()];
    double[] y = new double[lattice.size()];
    Arrays.setAll(x, i -> middle(lattice.centreX(i % nx), lattice.dx(), box[0], box[2]));
    Arrays.setAll(y, i -> middle(lattice.centreY(i / nx), lattice.dy(), box[1], box[3]));
    return new Nodes(x, y, null, null);
  }

  private static double middle(double centre, double side, double least, double most) {
    double from = centre - side / 2;
    double to = centre + side / 2;
    return to <= least || from >= most ? centre : (Math.max(from, least) + Math.min(to, most)) / 2;
  }

  /** The distinct sample points that are not events. */
  private Nodes samplePoints() {
    Points events = inCells.events();
    List<Place> eventPlaces = places(events.x(), events.y());
    Set<Place> taken = new HashSet<>(eventPlaces);
    Set<Place> sampled = new HashSet<>();
    List<Place> dummies = new ArrayList<>();
    for (Layer layer : support.domain.layers()) {
      if (layer.isSampled()) {
        List<Place> samples = places(layer.sampleX(), layer.sampleY());
        sampled.addAll(samples);
        samples.stream().filter(taken::add).forEach(dummies::add);
      }
    }
    if (dummies.isEmpty()) {
      throw input(
          "The covariates are known only at the events. Their effect can be estimated only from"
              + " values at other places too: add sample points spread over the window.");
    }
    int unsampled = (int) eventPlaces.stream().filter(place -> !sampled.contains(place)).count();
    if (unsampled > 0) {
      notes.add(
          "For "
              + Wording.count(unsampled, "event")
              + " away from the sample points, the nearest sample gives the covariates.");
    }
    return new Nodes(
        dummies.stream().mapToDouble(Place::x).toArray(),
        dummies.stream().mapToDouble(Place::y).toArray(),
        null,
        null);
  }

  private static List<Place> places(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToObj(i -> new Place(x[i], y[i])).toList();
  }

  private double[] eventWeights(Nodes nodes, int eventsGiven) {
    if (nodes.eventWeight() == null) {
      return new double[inCells.size()];
    }
    if (nodes.eventWeight().length != eventsGiven) {
      throw input(
          "There are %,d events but %,d quadrature weights for them. Give one each.",
          eventsGiven, nodes.eventWeight().length);
    }
    return Subsets.of(nodes.eventWeight(), inCells.source());
  }

  private double[] dirichlet(double[] x, double[] y) {
    Limits.TILES.require(x.length, "Use tiles = \"counting\", or approx = \"exact\".");
    return Dirichlet.areas(x, y, window, workers);
  }

  /** The nodes in a tile share its area. An empty tile's area goes to the nearest node. */
  private double[] counting(double[] x, double[] y, Grid lattice) {
    Grid tiles =
        lattice != null
            ? lattice
            : PixelGrids.tiling(window.box(), (x.length - inCells.size()) / NODES_PER_TILE);
    double[] area = window.pixelAreas(tiles);
    double[] box = tiles.box();
    int[] tile = new int[x.length];
    int[] count = new int[area.length];
    for (int i = 0; i < x.length; i++) {
      tile[i] = tiles.pixelOf(within(x[i], box[0], box[2]), within(y[i], box[1], box[3]));
      count[tile[i]]++;
    }
    double[] weight = Arrays.stream(tile).mapToDouble(k -> area[k] / count[k]).toArray();
    int[] empty =
        IntStream.range(0, area.length).filter(k -> count[k] == 0 && area[k] > 0).toArray();
    Nearest nearest = empty.length == 0 ? null : new Nearest(x, y);
    for (int k : empty) {
      workers.checkpoint();
      // Off centre, so that rounding never chooses between neighbours on the dummy lattice.
      double nearX = tiles.centreX(k % tiles.nx()) + 1e-3 * tiles.dx();
      double nearY = tiles.centreY(k / tiles.nx()) + 3e-4 * tiles.dy();
      weight[nearest.to(nearX, nearY)] += area[k];
    }
    return weight;
  }

  private static double within(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }
}
