package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.quadrature.Rows.Own;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/** Rows for logistic regression: random dummy points with weight 1/ρ, and then the events. */
final class LogisticScheme {
  private static final int FEWEST_DUMMIES = 1024;

  /** The proposals of one block that lie in the support. */
  private static final class Drawn {
    double[] x = new double[64];
    double[] y = new double[64];
    double[] t = new double[64];
    int[] cell = new int[64];
    int[] stratum = new int[64];
    int size;

    void add(double atX, double atY, double atT, int inCell, int inStratum) {
      if (size == x.length) {
        resize(2 * size);
      }
      x[size] = atX;
      y[size] = atY;
      t[size] = atT;
      cell[size] = inCell;
      stratum[size++] = inStratum;
    }

    void resize(int length) {
      x = Arrays.copyOf(x, length);
      y = Arrays.copyOf(y, length);
      t = Arrays.copyOf(t, length);
      cell = Arrays.copyOf(cell, length);
      stratum = Arrays.copyOf(stratum, length);
    }
  }

  private LogisticScheme() {}

  static double count(Options options, EventsInCells inCells) {
    double count = Dummies.count(options, inCells, FEWEST_DUMMIES);
    Limits.DUMMIES.require(count, "Lower dummy_count.");
    return count;
  }

  static Scheme build(
      Support support, EventsInCells inCells, Dummies process, long seed, Workers workers) {
    List<Drawn> blocks = workers.map(process.blocks(), b -> draw(support, process, seed, b));
    int dummies = blocks.stream().mapToInt(block -> block.size).sum();
    if (dummies == 0) {
      throw input("No dummy point fell in the study region. Raise dummy_count.");
    }
    Points events = inCells.events();
    Timeline timeline = support.timeline;
    double[] x = doubles(blocks, block -> block.x, dummies, events.x());
    double[] y = doubles(blocks, block -> block.y, dummies, events.y());
    double[] t = timeline == null ? null : doubles(blocks, block -> block.t, dummies, events.t());
    int[] cell = ints(blocks, block -> block.cell, dummies, inCells.cell());
    int[] stratum =
        process.stratified()
            ? ints(blocks, block -> block.stratum, dummies, Subsets.repeat(-1, inCells.size()))
            : null;
    blocks.clear();
    int[] slice = timeline == null ? null : new int[x.length];
    double[] density = new double[x.length];
    double[] weight = new double[x.length];
    workers.ranges(
        x.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            density[row] = process.density(cell[row], t == null ? 0 : t[row]) / events.replicates();
            weight[row] = row < dummies ? 1 / density[row] : 0;
            if (t != null) {
              slice[row] = timeline.sliceOf(t[row]);
            }
          }
        });
    Rows sites =
        new Rows(support, cell, timeline, slice, Own.of(0, x), Own.of(0, y), Own.of(0, t), workers);
    List<String> notes =
        support.domain.sampled()
            ? List.of("At each event and dummy point, the nearest sample gives the covariates.")
            : List.of();
    return new Scheme(
            support, sites, false, weight, inCells, Subsets.sequence(dummies, inCells.size()))
        .withDummies(density, stratum)
        .withRemarks(List.of(), notes);
  }

  private static Drawn draw(Support support, Dummies process, long seed, int number) {
    Drawn block = new Drawn();
    process.propose(
        number,
        Streams.of(seed, "dummies", number),
        (x, y, t, stratum) -> {
          int cell = support.cellOf(x, y, t);
          if (cell >= 0 && process.reaches(cell, t)) {
            block.add(x, y, t, cell, stratum);
          }
        });
    block.resize(block.size);
    return block;
  }

  private static double[] doubles(
      List<Drawn> blocks, Function<Drawn, double[]> column, int dummies, double[] events) {
    double[] all = new double[dummies + events.length];
    System.arraycopy(events, 0, all, gather(blocks, column, all), events.length);
    return all;
  }

  private static int[] ints(
      List<Drawn> blocks, Function<Drawn, int[]> column, int dummies, int[] events) {
    int[] all = new int[dummies + events.length];
    System.arraycopy(events, 0, all, gather(blocks, column, all), events.length);
    return all;
  }

  /** Copies one array of every block into {@code all}, and returns where they end. */
  private static <A> int gather(List<Drawn> blocks, Function<Drawn, A> column, A all) {
    int end = 0;
    for (Drawn block : blocks) {
      System.arraycopy(column.apply(block), 0, all, end, block.size);
      end += block.size;
    }
    return end;
  }
}
