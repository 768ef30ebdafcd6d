package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;

/** Poisson dummy points whose density is constant on the cells of an exact scheme. */
final class ProportionalDummies implements Dummies {
  /** In place of a zero density, as a share of the mean. An event there then has no influence. */
  private static final double NEARLY_NONE = 1e-12;

  private final Mosaic mosaic;
  private final Timeline timeline;
  private final boolean margins;

  /** Relative densities: of cells, or in a full table of cells within slices. */
  private final double[] level;

  /** The time margin's relative densities. */
  private final double[] season;

  private final double[] levelTotals;
  private final double[] seasonTotals;
  private final double scale;
  private final double least;

  ProportionalDummies(Support support, Scheme exact, double[] mass, double count) {
    mosaic = support.mosaic;
    Rows rows = exact.sites();
    timeline = rows.timeline;
    margins = exact.layout() instanceof RowLayout.Margins;
    int slices = timeline == null ? 1 : timeline.size();
    level = new double[mosaic.size() * (margins ? 1 : slices)];
    season = new double[slices];
    double inSpace = 0;
    double inTime = margins ? 0 : 1;
    for (int row = 0; row < exact.rows(); row++) {
      double density = mass[row] / exact.weight()[row];
      if (!(density > 0 && Double.isFinite(density))) {
        continue;
      }
      if (row < exact.spaceRows()) {
        int entry = entry(rows.cell(row), rows.slice(row));
        level[entry] = density;
        inSpace += density * support.cellArea[rows.cell(row)] * duration(entry);
      } else {
        season[rows.slice(row)] = density;
        inTime += density * timeline.duration(rows.slice(row));
      }
    }
    if (!(inSpace * inTime > 0 && Double.isFinite(inSpace * inTime))) {
      throw input(
          "The baseline or pilot intensity has no positive, finite total, so dummy points cannot"
              + " follow it. Use dummies = \"stratified\".");
    }
    scale = count / (inSpace * inTime);
    least = NEARLY_NONE * count / support.measure;
    // Proposals fill whole rectangles; the window thins them.
    levelTotals = new double[level.length];
    double total = 0;
    for (int entry = 0; entry < level.length; entry++) {
      int cell = entry % mosaic.size();
      double area = mosaic.overlay.area(mosaic.column(cell), mosaic.row(cell));
      total += level[entry] * area * duration(entry);
      levelTotals[entry] = total;
    }
    seasonTotals = new double[margins ? slices : 1];
    seasonTotals[0] = margins ? season[0] * timeline.duration(0) : 1;
    for (int slice = 1; slice < seasonTotals.length; slice++) {
      seasonTotals[slice] = seasonTotals[slice - 1] + season[slice] * timeline.duration(slice);
    }
  }

  @Override
  public double proposals() {
    return scale * levelTotals[level.length - 1] * seasonTotals[seasonTotals.length - 1];
  }

  @Override
  public void propose(int block, UniformRandomProvider random, Proposals sink) {
    Overlay overlay = mosaic.overlay;
    for (int left = poissonCount(block, random); left > 0; left--) {
      int entry = draw(levelTotals, random);
      int slice = margins ? draw(seasonTotals, random) : entry / mosaic.size();
      int column = mosaic.column(entry % mosaic.size());
      int row = mosaic.row(entry % mosaic.size());
      double x = overlay.columns.edge(column) + random.nextDouble() * overlay.columns.width(column);
      double y = overlay.rows.edge(row) + random.nextDouble() * overlay.rows.width(row);
      double t =
          timeline == null
              ? 0
              : timeline.start(slice) + random.nextDouble() * timeline.duration(slice);
      if (!mosaic.isSplit() || mosaic.cellOf(x, y) == entry % mosaic.size()) {
        sink.offer(x, y, t, -1);
      }
    }
  }

  @Override
  public double density(int cell, double t) {
    int slice = timeline == null ? 0 : timeline.sliceOf(t);
    double density = scale * level[entry(cell, slice)] * (margins ? season[slice] : 1);
    return density > 0 ? density : least;
  }

  @Override
  public boolean reaches(int cell, double t) {
    return density(cell, t) != least;
  }

  private int entry(int cell, int slice) {
    return margins ? cell : slice * mosaic.size() + cell;
  }

  private double duration(int entry) {
    return margins || timeline == null ? 1 : timeline.duration(entry / mosaic.size());
  }

  /** The first entry whose running total exceeds a uniform share of the whole. */
  private static int draw(double[] totals, UniformRandomProvider random) {
    double target = random.nextDouble() * totals[totals.length - 1];
    int found = Arrays.binarySearch(totals, target);
    return Math.min(totals.length - 1, found >= 0 ? found + 1 : -found - 1);
  }
}
