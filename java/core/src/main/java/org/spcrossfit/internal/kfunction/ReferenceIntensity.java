package org.spcrossfit.internal.kfunction;

import java.util.Arrays;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.lattice.Binning;
import org.spcrossfit.internal.lattice.Slices;
import org.spcrossfit.internal.lattice.TimeBlocks;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Gives the number of pairs to expect if the events were independent.
 *
 * <p>A simple intensity that the events are compared with: constant on cells, and a product of
 * space and time. Weighting each event by reference / fitted intensity makes the reference their
 * exact mean, so the expected number of pairs is an FFT away, whatever the model and the scheme.
 *
 * @param cellMass one replicate's expected total weight in each cell
 * @param sliceShare each slice's share of that
 * @param weight of each event
 * @param area of the region with a positive intensity
 */
@SuppressWarnings("ArrayRecordComponent")
record ReferenceIntensity(
    Grid grid,
    double[] cellMass,
    TimeBlocks blocks,
    double[] sliceShare,
    double[] weight,
    double area) {
  private static final int MOST_CELLS = 1 << 18;
  private static final int MOST_CELLS_IN_TIME = 1 << 15;
  private static final int LEAST_CELLS = 1 << 10;
  private static final int CELLS_PER_EVENT = 6;
  private static final int POINTS_PER_LEVEL = 16;

  /**
   * The reference is λ / (1 + λA), with λ the local mean of the fitted intensity. That weighs pairs
   * best when clusters add A to K (Feldman, Kaiser and Peacock): by 1 for a Poisson process, and by
   * 1 / λλ, as the classical estimate does, under strong clustering.
   *
   * @param crowding A times the mean intensity; infinite gives the classical weights
   */
  static ReferenceIntensity of(
      Quadrature quadrature,
      double[] mass,
      double[] eventIntensity,
      double crowding,
      Workers workers) {
    Points events = quadrature.events();
    Grid pixels = quadrature.grid();
    int most = quadrature.period() == null ? MOST_CELLS : MOST_CELLS_IN_TIME;
    double wanted = Math.min(most, Math.max(LEAST_CELLS, (double) CELLS_PER_EVENT * events.size()));
    Grid cells = WorkingGrids.coarsened(pixels, 0, 2 * wanted);
    double[][] rows = rowMeasures(quadrature, mass);
    double points = quadrature.rows() / (double) POINTS_PER_LEVEL;

    Grid patches = quadrature.cellular() ? cells : WorkingGrids.coarsened(cells, 0, points);
    Levels inSpace =
        Levels.of(Binning.of(quadrature, patches, Slices.NONE, workers), rows, crowding);
    double[] cellMass = new double[cells.size()];
    double area = 0;
    int[] cellOfPixel = WorkingGrids.merging(pixels, cells);
    int[] patchOfPixel = WorkingGrids.merging(pixels, patches);
    double[] pixelArea = quadrature.pixelArea();
    for (int pixel = 0; pixel < pixelArea.length; pixel++) {
      double alive = pixelArea[pixel] * inSpace.alive[patchOfPixel[pixel]];
      cellMass[cellOfPixel[pixel]] += alive * inSpace.level[patchOfPixel[pixel]];
      area += alive;
    }
    double[] weight = new double[events.size()];
    int[] eventRow = quadrature.eventRow();
    workers.ranges(
        weight.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double reference = inSpace.level[patchOfPixel[quadrature.pixel(eventRow[i])]];
            weight[i] = eventIntensity[i] > 0 ? reference / eventIntensity[i] : 0;
          }
        });
    TimeBlocks blocks = TimeBlocks.of(events, quadrature.period());
    double[] sliceShare =
        quadrature.period() == null
            ? new double[] {1}
            : weighInTime(quadrature, blocks, rows, weight);
    rescale(weight, weight.length);
    rescale(cellMass, (double) weight.length / events.replicates());
    return new ReferenceIntensity(cells, cellMass, blocks, sliceShare, weight, area)
        .refined(quadrature, wanted);
  }

  /** Multiplies the events' weights by the reference's factor in time, and returns its shares. */
  private static double[] weighInTime(
      Quadrature quadrature, TimeBlocks blocks, double[][] rows, double[] weight) {
    Slices slices = blocks.slices();
    int merged =
        quadrature.cellular()
            ? 1
            : WorkingGrids.ceil(slices.count() * (double) POINTS_PER_LEVEL / quadrature.rows());
    Slices spells = Slices.of(quadrature.period(), slices.step() * merged);
    Levels inTime = Levels.of(Binning.inTime(quadrature, spells), rows, 0);
    double[] share = new double[slices.count()];
    for (int slice = 0; slice < share.length; slice++) {
      int spell = Math.min(spells.count() - 1, slice / merged);
      double length = Math.min(1, quadrature.period().length() / slices.step() - slice);
      double extent = quadrature.cellular() ? inTime.extent[spell] : length * inTime.alive[spell];
      share[slice] = extent * inTime.level[spell];
    }
    double[] t = quadrature.events().t();
    for (int i = 0; i < weight.length; i++) {
      weight[i] *= inTime.level[Math.min(spells.count() - 1, blocks.sliceOf(t[i]) / merged)];
    }
    rescale(share, 1);
    return share;
  }

  /** By row: mass, weight where the intensity is positive, and what was and is still in use. */
  private static double[][] rowMeasures(Quadrature quadrature, double[] mass) {
    double[] weight = quadrature.weight();
    double[] living = weight;
    for (int row = 0; row < mass.length; row++) {
      if (mass[row] == 0 && weight[row] > 0) {
        living = living == weight ? weight.clone() : living;
        living[row] = 0;
      }
    }
    if (quadrature.cellular()) {
      return new double[][] {mass, living, weight, living};
    }
    // An excluded point has lost its weight, so points are counted instead.
    double[] dummies = new double[mass.length];
    Arrays.fill(dummies, 1);
    Arrays.stream(quadrature.eventRow()).forEach(row -> dummies[row] = 0);
    double[] kept = new double[mass.length];
    Arrays.setAll(kept, row -> mass[row] > 0 ? dummies[row] : 0);
    return new double[][] {mass, living, dummies, kept};
  }

  /** For each bin: the reference intensity, the measure in use, and its share of the whole bin. */
  private record Levels(double[] level, double[] extent, double[] alive) {
    static Levels of(Binning bins, double[][] rows, double crowding) {
      double[] level = bins.sums(rows[0], null);
      double[] extent = bins.sums(rows[1], null);
      double[] all = rows[2] == rows[1] ? extent : bins.sums(rows[2], null);
      double[] alive = rows[3] == rows[1] ? extent.clone() : bins.sums(rows[3], null);
      double mean = Arrays.stream(level).sum() / Arrays.stream(extent).sum();
      for (int bin = 0; bin < level.length; bin++) {
        double relative = extent[bin] > 0 ? level[bin] / extent[bin] / mean : 0;
        level[bin] =
            Double.isInfinite(crowding)
                ? Math.signum(relative)
                : relative / (1 + relative * crowding);
        alive[bin] = all[bin] > 0 ? alive[bin] / all[bin] : 1;
      }
      return new Levels(level, extent, alive);
    }
  }

  /** Splits cells that are too large for the number of events, following the window's edge. */
  private ReferenceIntensity refined(Quadrature quadrature, double wanted) {
    int split = (int) Math.sqrt(wanted / grid.size());
    if (split < 2) {
      return this;
    }
    Grid fine = WorkingGrids.divided(grid, split * grid.nx(), split * grid.ny());
    double[] fineMass = quadrature.window().pixelAreas(fine).clone();
    int[] parent = WorkingGrids.merging(fine, grid);
    double[] inside = new double[grid.size()];
    for (int cell = 0; cell < parent.length; cell++) {
      inside[parent[cell]] += fineMass[cell];
    }
    for (int cell = 0; cell < parent.length; cell++) {
      fineMass[cell] *= fineMass[cell] > 0 ? cellMass[parent[cell]] / inside[parent[cell]] : 0;
    }
    return new ReferenceIntensity(fine, fineMass, blocks, sliceShare, weight, area);
  }

  private static void rescale(double[] values, double total) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    for (int i = 0; sum > 0 && i < values.length; i++) {
      values[i] *= total / sum;
    }
  }
}
