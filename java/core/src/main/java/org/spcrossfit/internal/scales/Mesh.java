package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.lattice.Slices;
import org.spcrossfit.internal.lattice.TimeBlocks;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Bundle;

/**
 * The cells and slices of time in which residuals are counted.
 *
 * @param grid null for the time margin
 * @param edges of the slices; null for the space margin
 * @param delay how much earlier than its recorded time an event is counted
 */
@SuppressWarnings("ArrayRecordComponent")
record Mesh(Grid grid, double[] edges, double delay) {
  /** Coarser pixels are divided, so that there are bands enough to measure. */
  private static final int LEAST_SIDE = 32;

  private static final int LEAST_CALENDAR_SLICES = 16;

  /** Whole pixels, merged until there are at most this many cells. */
  static Mesh inSpace(Quadrature quadrature, double mostCells) {
    return new Mesh(WorkingGrids.coarsened(finest(quadrature), 0, mostCells), null, 0);
  }

  /** The box of the pixels in use, with any that are very large divided. */
  private static Grid finest(Quadrature quadrature) {
    Grid pixels = quadrature.grid();
    double[] area = quadrature.pixelArea();
    int left = pixels.nx();
    int right = 0;
    int bottom = pixels.ny();
    int top = 0;
    for (int j = 0; j < pixels.ny(); j++) {
      for (int i = 0; i < pixels.nx(); i++) {
        if (area[j * pixels.nx() + i] > 0) {
          left = Math.min(left, i);
          right = Math.max(right, i + 1);
          bottom = Math.min(bottom, j);
          top = j + 1;
        }
      }
    }
    Grid box =
        new Grid(
            pixels.x0() + left * pixels.dx(),
            pixels.y0() + bottom * pixels.dy(),
            pixels.dx(),
            pixels.dy(),
            right - left,
            top - bottom);
    double widest = longerSide(box) / LEAST_SIDE;
    return WorkingGrids.divided(
        box,
        box.nx() * Math.max(1, WorkingGrids.ceil(box.dx() / widest)),
        box.ny() * Math.max(1, WorkingGrids.ceil(box.dy() / widest)));
  }

  private static double longerSide(Grid grid) {
    return Math.max(grid.nx() * grid.dx(), grid.ny() * grid.dy());
  }

  /**
   * Slices that each hold a whole number of the steps in which times were recorded. Covariates that
   * change at uneven steps, such as months, give the slices instead, since events may be dated so.
   */
  static Mesh inTime(Quadrature quadrature) {
    Period period = quadrature.period();
    TimeBlocks blocks = TimeBlocks.of(quadrature.events(), period);
    Slices slices = blocks.slices();
    double[] breaks = quadrature.timeBreaks();
    if (breaks != null
        && breaks.length > LEAST_CALENDAR_SLICES
        && breaks.length <= slices.count()
        && !Slices.even(breaks)) {
      return new Mesh(null, breaks, 0);
    }
    double[] edges = new double[slices.count() + 1];
    Arrays.setAll(edges, k -> Math.min(period.end(), slices.start() + k * slices.step()));
    return new Mesh(null, edges, blocks.delay());
  }

  /** These cells in the slices of another mesh. */
  Mesh during(Mesh time) {
    return new Mesh(grid, time.edges, time.delay);
  }

  /**
   * Neighbours merged until there are at most so many along the longer side, and so many slices.
   */
  Mesh merged(int mostAcross, int mostSlices) {
    return new Mesh(
        grid == null ? null : mergedGrid(mostAcross),
        edges == null ? null : mergedEdges(mostSlices),
        delay);
  }

  private Grid mergedGrid(int mostAcross) {
    double least = longerSide(grid) / mostAcross;
    int fx = Math.max(1, Math.min(grid.nx(), WorkingGrids.ceil(least / grid.dx())));
    int fy = Math.max(1, Math.min(grid.ny(), WorkingGrids.ceil(least / grid.dy())));
    return WorkingGrids.merged(grid, fx, fy);
  }

  private double[] mergedEdges(int mostSlices) {
    int count = edges.length - 1;
    int each = (count + mostSlices - 1) / mostSlices;
    return IntStream.rangeClosed(0, (count + each - 1) / each)
        .mapToDouble(k -> edges[Math.min(count, k * each)])
        .toArray();
  }

  Margin margin() {
    return edges == null ? Margin.SPACE : grid == null ? Margin.TIME : Margin.BOTH;
  }

  /**
   * The length of the first band's waves. The joint margin starts an octave lower than the others,
   * to tell what is the same everywhere, or at all times, from what merely changes slowly.
   */
  double longestWave() {
    return longerSide(grid) * (margin() == Margin.BOTH ? 2 : 1);
  }

  /** The same in time. */
  double slowestWave() {
    return duration() * (margin() == Margin.BOTH ? 2 : 1);
  }

  private double duration() {
    return edges[edges.length - 1] - edges[0];
  }

  /** The slices as one row of equal cells. */
  Grid timeline() {
    int count = edges.length - 1;
    return new Grid(0, 0, duration() / count, duration() / count, count, 1);
  }

  Bundle toBundle() {
    Bundle saved = new Bundle();
    if (grid != null) {
      saved.put("grid", grid.x0(), grid.y0(), grid.dx(), grid.dy());
      saved.putInts("dim", grid.nx(), grid.ny());
    }
    return edges == null ? saved : saved.put("edges", edges).put("delay", delay);
  }

  static Mesh fromBundle(Bundle saved) {
    Grid grid = null;
    if (saved.has("grid")) {
      double[] frame = saved.doubles("grid");
      int[] dim = saved.ints("dim");
      grid = new Grid(frame[0], frame[1], frame[2], frame[3], dim[0], dim[1]);
    }
    return saved.has("edges")
        ? new Mesh(grid, saved.doubles("edges"), saved.number("delay"))
        : new Mesh(grid, null, 0);
  }
}
