package org.spcrossfit.internal.answers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.PermutationSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Workers;

/**
 * Makes up covariates that are like a real one, but have nothing to do with the events.
 * Thread-safe.
 *
 * <p>Each is a Gaussian field whose values are replaced by the real covariate's of the same rank,
 * so it is as skewed or as patchy. The field's variogram is chosen to give the real one's ranks. A
 * covariate that belongs to whole images or units is dealt out among them at random instead.
 */
final class LookAlikes {
  private static final int QUANTILES = 1024;

  /** The field is looked up in so many steps, this far either side of its mean. */
  private static final int STEPS = 4096;

  private static final double REACH = 4;
  private static final double[] CHANCE_BELOW =
      IntStream.range(0, STEPS)
          .mapToDouble(step -> Erf.erfc(-REACH * (2 * (step + 0.5) / STEPS - 1) / Math.sqrt(2)) / 2)
          .toArray();

  private final Quadrature places;
  private final Observed real;
  private final List<RowCells> margins;
  private final int[] unitOf;

  /** A row with each quantile's value, and the middle rank of that value, from 0 to 1. */
  private final int[] rowOfQuantile;

  private final double[] rankOfQuantile;

  /** For each margin, a field for each of its grids; none if the covariate does not vary there. */
  private final List<List<LikeField>> fields = new ArrayList<>();

  /**
   * The standard deviations of the field's level in an image, and of its noise from event to event.
   */
  private final double betweenImages;

  private final double withinCells;

  /** Variograms of the field that halve, from 1, and what each becomes in the ranks. */
  private final double[] rankVariogram;

  LookAlikes(Observed real, SavedFit fit, List<RowCells> margins) {
    this.real = real;
    this.margins = margins;
    places = fit.prepared().quadrature();
    unitOf = fit.unitOf();
    rowOfQuantile =
        IntStream.range(0, QUANTILES).map(k -> real.rowAt((k + 0.5) / QUANTILES)).toArray();
    double[] quantiles = Subsets.of(real.column.values(), rowOfQuantile);
    rankOfQuantile = Arrays.stream(quantiles).map(value -> rank(quantiles, value)).toArray();
    rankVariogram = IntStream.range(0, 16).mapToDouble(k -> inRanks(Math.scalb(1.0, -k))).toArray();
    double[] ranks =
        Arrays.stream(real.column.values()).map(value -> rank(quantiles, value)).toArray();
    for (RowCells cells : margins) {
      double[] map = cells.means(ranks);
      fields.add(
          cells.variance(map) == 0
              ? List.of()
              : IntStream.range(0, cells.grids.size())
                  .mapToObj(
                      k -> field(Variogram.of(cells, map, k), cells.grids.get(k), fit.workers()))
                  .toList());
    }
    RowCells space = margins.get(0);
    double[] map = space.means(ranks);
    double[] levels =
        IntStream.range(0, space.grids.size()).mapToDouble(k -> space.mean(map, k)).toArray();
    betweenImages = Math.sqrt(inField(StatUtils.populationVariance(levels)));
    withinCells =
        !places.eventsAlone() || margins.size() > 1
            ? 0
            : Math.sqrt(
                inField(
                    real.rows()
                        .mapToDouble(row -> Math.pow(ranks[row] - map[space.cellOfRow[row]], 2))
                        .average()
                        .orElse(0)));
  }

  private static double rank(double[] sorted, double value) {
    return (countBelow(sorted, value) + countBelow(sorted, Math.nextUp(value)))
        / (2.0 * sorted.length);
  }

  private static int countBelow(double[] sorted, double value) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static int quantileOf(double standard) {
    return (int)
        (QUANTILES
            * CHANCE_BELOW[
                (int) Math.max(0, Math.min(STEPS - 1, (standard / REACH + 1) * STEPS / 2))]);
  }

  /**
   * The ranks' variogram where the field's has this value, by quadrature over the pair's mean and
   * difference.
   */
  private double inRanks(double variogram) {
    double[] gaps = {0.157, 0.489, 0.887, 1.656};
    double sum = 0;
    for (int step = 0; step < STEPS - 1; step++) {
      double mean = REACH * (2.0 * (step + 1) / STEPS - 1) * Math.sqrt(1 - variogram / 2);
      for (double gap : gaps) {
        double half = gap * Math.sqrt(variogram / 2);
        double difference =
            rankOfQuantile[quantileOf(mean + half)] - rankOfQuantile[quantileOf(mean - half)];
        sum +=
            (CHANCE_BELOW[step + 1] - CHANCE_BELOW[step])
                * difference
                * difference
                / 2
                / gaps.length;
      }
    }
    return sum;
  }

  /** The inverse of {@link #inRanks}. */
  private double inField(double variogram) {
    int k = 0;
    while (k < rankVariogram.length - 1 && rankVariogram[k + 1] > variogram) {
      k++;
    }
    if (variogram >= rankVariogram[0]
        || k == rankVariogram.length - 1
        || rankVariogram[k + 1] == 0) {
      return rankVariogram[k] > 0 ? Math.scalb(variogram / rankVariogram[k], -k) : 0;
    }
    return Math.pow(
        2,
        -k
            - Math.log(rankVariogram[k] / variogram)
                / Math.log(rankVariogram[k] / rankVariogram[k + 1]));
  }

  private LikeField field(Variogram ofRanks, Grid grid, Workers workers) {
    return new LikeField(
        grid,
        ofRanks.distance(),
        Arrays.stream(ofRanks.value()).map(this::inField).toArray(),
        workers);
  }

  /** Whether it is dealt out among images or units. */
  boolean dealt() {
    return withinCells == 0 && fields.stream().allMatch(List::isEmpty);
  }

  /** Whether there is any variation to copy. */
  boolean possible() {
    return !dealt() || betweenImages > 0;
  }

  /** For each row, the row whose real value it takes. */
  int[] draw(UniformRandomProvider random) {
    if (dealt()) {
      return deal(random);
    }
    ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
    double[] field = new double[places.rows()];
    for (int m = 0; m < margins.size(); m++) {
      RowCells cells = margins.get(m);
      double[] map = new double[cells.size()];
      for (int k = 0; k < cells.grids.size(); k++) {
        Arrays.fill(
            map, cells.start[k], cells.start[k + 1], m == 0 ? betweenImages * normal.sample() : 0);
        double[] own = fields.get(m).isEmpty() ? new double[0] : fields.get(m).get(k).draw(normal);
        for (int cell = 0; cell < own.length; cell++) {
          map[cells.start[k] + cell] += own[cell];
        }
      }
      for (int row = 0; row < field.length; row++) {
        field[row] +=
            map[cells.cellOfRow[row]] + (withinCells > 0 ? withinCells * normal.sample() : 0);
      }
    }
    return byRank(field);
  }

  private int[] byRank(double[] field) {
    double[] weight = places.weight();
    double total = 0;
    double sum = 0;
    double squares = 0;
    for (int row = real.from; row < real.to; row++) {
      total += weight[row];
      sum += weight[row] * field[row];
      squares += weight[row] * field[row] * field[row];
    }
    double mean = sum / total;
    double inverse = 1 / Math.sqrt(squares / total - mean * mean);
    int[] rows = new int[field.length];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = rowOfQuantile[quantileOf((field[row] - mean) * inverse)];
    }
    return rows;
  }

  private int[] deal(UniformRandomProvider random) {
    List<Quadrature> images = places.byImage();
    int[] first = new int[images.size() + 1];
    int[] rowInUse = new int[images.size()];
    for (int k = 0; k < images.size(); k++) {
      first[k + 1] = first[k] + images.get(k).rows();
      rowInUse[k] =
          IntStream.range(first[k], first[k + 1])
              .filter(row -> places.weight()[row] > 0)
              .findFirst()
              .orElse(rowOfQuantile[0]);
    }
    int[][] members = Subsets.members(unitOf, Arrays.stream(unitOf).max().orElseThrow() + 1);
    boolean ofUnits =
        Arrays.stream(members)
            .allMatch(
                own ->
                    Arrays.stream(own)
                            .mapToDouble(k -> real.column.values()[rowInUse[k]])
                            .distinct()
                            .count()
                        == 1);
    int[] order =
        new PermutationSampler(
                random,
                ofUnits ? members.length : images.size(),
                ofUnits ? members.length : images.size())
            .sample();
    int[] rows = new int[places.rows()];
    for (int k = 0; k < images.size(); k++) {
      Arrays.fill(
          rows,
          first[k],
          first[k + 1],
          rowInUse[ofUnits ? members[order[unitOf[k]]][0] : order[k]]);
    }
    return rows;
  }
}
