package org.spcrossfit.internal.answers;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.pipeline.TwoWorlds;
import org.spcrossfit.internal.quadrature.Quadrature;

/**
 * The parts for which a scenario is summed: the values of a covariate, or else the whole.
 *
 * @param column null for the whole
 * @param codes the column's value in each region, in order
 * @param from with {@code to}, the rows that are shared out; in margins, those of one margin
 */
@SuppressWarnings("ArrayRecordComponent")
record Regions(List<Object> names, Design.Column column, double[] codes, int from, int to) {
  private static final int MOST = 20_000;

  /** {@code name} is that of the covariate, or null. */
  static Regions of(String name, TwoWorlds.Both both) {
    Quadrature rows = both.rows();
    if (name == null) {
      return new Regions(List.of(""), null, null, 0, rows.spaceRows());
    }
    Design.Column column =
        both.covariates().stream().filter(one -> one.name().equals(name)).findFirst().orElseThrow();
    Observed seen = new Observed(column, rows, new int[rows.rows()]);
    double[] codes =
        column.isFactor()
            ? IntStream.range(0, column.levels().size()).asDoubleStream().toArray()
            : seen.rows()
                .mapToDouble(row -> column.values()[row] + 0.0)
                .distinct()
                .limit(MOST + 1)
                .sorted()
                .toArray();
    if (codes.length > MOST || Arrays.stream(codes).anyMatch(code -> code != Math.rint(code))) {
      throw input(
          "regions must be polygons, or a map of categories or whole numbers, with at most %,d of them.",
          MOST);
    }
    return new Regions(
        Arrays.stream(codes).mapToObj(seen::shown).toList(), column, codes, seen.from, seen.to);
  }

  boolean named() {
    return column != null;
  }

  boolean spans(int row) {
    return row >= from && row < to;
  }

  /** A row's region; negative if it has none. */
  int of(int row) {
    return column == null ? 0 : Arrays.binarySearch(codes, column.values()[row] + 0.0);
  }
}
