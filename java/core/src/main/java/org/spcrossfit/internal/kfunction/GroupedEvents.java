package org.spcrossfit.internal.kfunction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.lattice.TimeBlocks;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * Weighted events sorted by group and then by cell, for summing over pairs within groups. A group
 * is one replicate in one block of time. The blocks of finer levels nest inside it, so one visit to
 * its pairs serves those levels too.
 */
final class GroupedEvents {
  /** Visiting this many pairs takes about as long as an FFT spends on one value. */
  private static final double PAIRS_PER_FFT_VALUE = 4;

  private static final int NEAR_CELLS = 4;
  private static final double MOST_NEAR_PAIRS = 2e7;
  private static final int MOST_PIECES = 16;
  private static final int RINGS = Radii.KNOTS + 3;

  private final Grid grid;
  private final int[] source;
  private final int[] start;
  private final int[] cell;
  private final int[] slice;
  private final int finerLevels;
  private final double[] x;
  private final double[] y;
  private final double[] weight;
  private final double unit;
  private final Workers workers;

  /** Each event's edge correction in each ring, by its position in the pattern. */
  @FunctionalInterface
  interface EdgeWeights {
    double at(int event, int ring);
  }

  /**
   * Distances are in {@code unit}.
   *
   * @param byCell the events in the order of their cells
   * @param slices each event's slice of time
   */
  GroupedEvents(
      Points events,
      ReferenceIntensity reference,
      int[] byCell,
      int[] slices,
      int level,
      double unit,
      Workers workers) {
    this.grid = reference.grid();
    this.unit = unit;
    this.workers = workers;
    TimeBlocks time = reference.blocks();
    finerLevels = time.levels() - 1 - level;
    int blocks = time.count(level);
    int[] replicate = events.replicate();
    int[] group = new int[slices.length];
    Arrays.setAll(
        group, i -> time.block(slices[i], level) + (replicate == null ? 0 : blocks * replicate[i]));
    start = new int[blocks * events.replicates() + 1];
    source = sorted(byCell, group, start);
    slice = new int[source.length];
    cell = new int[source.length];
    x = new double[source.length];
    y = new double[source.length];
    weight = new double[source.length];
    workers.ranges(
        source.length,
        (from, to) -> {
          for (int a = from; a < to; a++) {
            int i = source[a];
            cell[a] = WorkingGrids.cellOf(grid, events.x()[i], events.y()[i]);
            slice[a] = slices[i];
            x[a] = (events.x()[i] - grid.x0()) / unit;
            y[a] = (events.y()[i] - grid.y0()) / unit;
            weight[a] = reference.weight()[i];
          }
        });
  }

  /** The events in the order of their cells. */
  static int[] byCell(int[] cells, Grid grid) {
    return sorted(IntStream.range(0, cells.length).toArray(), cells, new int[grid.size() + 1]);
  }

  /** A stable counting sort, which leaves in {@code start} where each key begins. */
  private static int[] sorted(int[] order, int[] key, int[] start) {
    for (int k : key) {
      start[k + 1]++;
    }
    for (int k = 1; k < start.length; k++) {
      start[k] += start[k - 1];
    }
    int[] next = start.clone();
    int[] sorted = new int[order.length];
    for (int i : order) {
      sorted[next[key[i]]++] = i;
    }
    return sorted;
  }

  /**
   * The weight of ordered pairs within each distance of {@link Radii}. Pairs are visited if that is
   * cheap, and the result then goes on to every finer level. Otherwise they come from FFTs of the
   * counts, and only the closest are visited.
   *
   * @param closeShare roughly the share of pairs that are within distance 1
   */
  List<double[]> pairsWithin(Fourier fourier, double closeShare) {
    double pairs = 0;
    int occupied = 0;
    for (int g = 0; g + 1 < start.length; g++) {
      double size = start[g + 1] - start[g];
      pairs += size * size / 2 * closeShare + size * unit / grid.dy();
      occupied += size > 1 ? 1 : 0;
    }
    if (pairs <= PAIRS_PER_FFT_VALUE * (occupied + 1.0) * fourier.px() * fourier.py()) {
      return visit(Radii.KNOTS, null);
    }
    double[] within = Radii.cumulative(binnedRings(fourier));
    int near = nearKnots();
    if (near > 0) {
      double[] exact = visit(near, null).get(0);
      for (int k = 0; k <= Radii.KNOTS; k++) {
        within[k] = k <= near ? exact[k] : Math.max(within[k], exact[near]);
      }
    }
    return List.of(within);
  }

  /** How far pairs can be visited: a few cells, or fewer if cells are crowded. */
  private int nearKnots() {
    double sharingCells = 0;
    for (int a = 1, run = 0; a < cell.length; a++) {
      run = cell[a] == cell[a - 1] ? run + 1 : 0;
      sharingCells += run;
    }
    int cells = NEAR_CELLS;
    while (cells > 0 && sharingCells * (2 * cells + 1) * (2 * cells + 1) > MOST_NEAR_PAIRS) {
      cells--;
    }
    double reach = cells * Math.sqrt(grid.dx() * grid.dy()) / unit;
    return Math.min(Radii.KNOTS, (int) (Radii.KNOTS * Math.sqrt(reach) - 0.5 - WorkingGrids.SLACK));
  }

  private double[] binnedRings(Fourier fourier) {
    double[] power =
        sumInPieces(
            start.length - 1,
            1,
            fourier.plane(),
            (from, to, sums) -> {
              for (int g = from; g < to; g++) {
                if (start[g + 1] - start[g] > 1) {
                  addPower(g, fourier, sums);
                }
              }
            });
    return LagTable.rings(power, fourier, grid, unit, Radii.KNOTS);
  }

  /** Adds the spectrum of a group's pairs, less those of events with themselves. */
  private void addPower(int group, Fourier fourier, double[] sums) {
    double[] counts = new double[grid.size()];
    double self = 0;
    for (int a = start[group]; a < start[group + 1]; a++) {
      counts[cell[a]] += weight[a];
      self += weight[a] * weight[a];
    }
    double[] spectrum = fourier.forward(counts, grid.nx(), grid.ny());
    Fourier.addProduct(spectrum, spectrum, sums);
    for (int k = 0; k < sums.length; k++) {
      sums[k] -= self;
    }
  }

  /**
   * Visits every pair up to a knot, for this level and each finer one. A pair is shared between its
   * two nearest knots, so that the result is continuous in the coordinates.
   */
  List<double[]> visit(int knots, EdgeWeights edges) {
    double[] byHalvings =
        sumInPieces(
            cell.length,
            1024,
            (finerLevels + 1) * RINGS,
            (from, to, sums) -> new Sweep(knots, edges, sums).run(from, to));
    double[] rings = new double[RINGS];
    List<double[]> levels = new ArrayList<>();
    for (double[] parted : Products.rows(byHalvings, finerLevels + 1)) {
      Matrices.add(rings, 1, parted);
      levels.add(0, within(rings));
    }
    return levels;
  }

  private static double[] within(double[] rings) {
    double[] within = Radii.cumulative(rings);
    within[0] = 0;
    for (int k = 1; k <= Radii.KNOTS; k++) {
      // Sharing makes knot k see the mean of u⁴ over k ± 1/2 in place of k⁴.
      double square = (double) k * k;
      within[k] /= 1 + 0.5 / square + 0.0125 / (square * square);
    }
    return within;
  }

  private double[] sumInPieces(int count, int least, int length, Workers.RangeSum work) {
    int pieces = Math.max(1, Math.min(length > 1 << 15 ? 2 : MOST_PIECES, count / least));
    double[][] parts = new double[pieces][length];
    workers.each(
        pieces,
        p ->
            work.add(
                (int) ((long) count * p / pieces),
                (int) ((long) count * (p + 1) / pieces),
                parts[p]));
    for (int p = 1; p < pieces; p++) {
      for (int k = 0; k < length; k++) {
        parts[0][k] += parts[p][k];
      }
    }
    return parts[0];
  }

  /** In each row of cells, an event's neighbours are a run that only moves forward. */
  private final class Sweep {
    private final double reachSquared;
    private final EdgeWeights edges;
    private final double[] sums;
    private final int[] columns;
    private final int[] first;
    private final int[] end;

    Sweep(int knots, EdgeWeights edges, double[] sums) {
      double reach = Math.pow((knots + 0.5) / Radii.KNOTS, 2);
      this.reachSquared = reach * reach;
      this.edges = edges;
      this.sums = sums;
      columns = new int[Math.min(grid.ny(), (int) (reach * unit / grid.dy()) + 2)];
      for (int up = 0; up < columns.length; up++) {
        double gap = Math.max(0, up - 1) * grid.dy() / unit;
        columns[up] =
            (int) (Math.sqrt(Math.max(0, reachSquared - gap * gap)) * unit / grid.dx()) + 1;
      }
      first = new int[columns.length];
      end = new int[columns.length];
    }

    void run(int from, int to) {
      int group = 0;
      for (int a = from; a < to; a++) {
        while (start[group + 1] <= a) {
          group++;
        }
        if (a % 64 == 0) {
          workers.checkpoint();
        }
        int stop = start[group + 1];
        int column = cell[a] % grid.nx();
        for (int up = 0; up < columns.length; up++) {
          int rowStart = cell[a] - column + up * grid.nx();
          int lowest = rowStart + Math.max(0, column - columns[up]);
          int highest = rowStart + Math.min(grid.nx() - 1, column + columns[up]);
          int b = Math.max(a + 1, first[up]);
          while (b < stop && cell[b] < lowest) {
            b++;
          }
          int e = Math.max(b, end[up]);
          while (e < stop && cell[e] <= highest) {
            e++;
          }
          first[up] = b;
          end[up] = e;
          add(a, b, e);
        }
      }
    }

    private void add(int a, int from, int to) {
      double ownX = x[a];
      double ownY = y[a];
      double twice = 2 * weight[a];
      for (int b = from; b < to; b++) {
        double dx = x[b] - ownX;
        double dy = y[b] - ownY;
        double squared = dx * dx + dy * dy;
        if (squared < reachSquared) {
          double position = Radii.KNOTS * Math.sqrt(Math.sqrt(squared)) + 0.5;
          int k = (int) position;
          double both = twice * weight[b];
          double outer = both * (position - k);
          double inner = both - outer;
          if (edges != null) {
            inner *= (edges.at(source[a], k) + edges.at(source[b], k)) / 2;
            outer *= (edges.at(source[a], k + 1) + edges.at(source[b], k + 1)) / 2;
          }
          // The highest bit in which two slices differ is the halving that parts them.
          int at = RINGS * (Integer.SIZE - Integer.numberOfLeadingZeros(slice[a] ^ slice[b])) + k;
          sums[at] += inner;
          sums[at + 1] += outer;
        }
      }
    }
  }
}
