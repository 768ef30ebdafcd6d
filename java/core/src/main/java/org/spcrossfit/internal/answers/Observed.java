package org.spcrossfit.internal.answers;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Wording;

/** The values that one covariate takes on a fit's rows, and how common each is. */
final class Observed {
  /** A covariate with no more values than this is shown at each of them. */
  private static final int FEW_VALUES = 5;

  private static final int MOST_SORTED = 1 << 14;

  final Design.Column column;

  /** The rows that tell its values apart: in margins, those of space or those of time. */
  final int from;

  final int to;

  private final double[] weight;
  private final IntPredicate inUse;

  /** Rows that stand for equal shares of the region, in the order of their values. */
  private final Lazy<int[]> sorted = Lazy.of(this::sort);

  /** {@code counts} are the events on each of the places' rows. */
  Observed(Design.Column column, Quadrature places, int[] counts) {
    this.column = column;
    weight = places.weight();
    double[] values = column.values();
    int split = places.spaceRows();
    boolean inTime =
        IntStream.range(split, values.length)
            .anyMatch(row -> Double.compare(values[row], values[split]) != 0);
    from = inTime ? split : 0;
    to = inTime ? values.length : split;
    inUse = row -> (weight[row] > 0 || counts[row] > 0) && Double.isFinite(values[row]);
  }

  String name() {
    return column.name();
  }

  IntStream rows() {
    return IntStream.range(from, to).filter(inUse);
  }

  /** A systematic sample by weight, in which a row may occur many times. */
  private int[] sort() {
    double step = rows().mapToDouble(row -> weight[row]).sum() / MOST_SORTED;
    IntStream.Builder sample = IntStream.builder();
    double passed = 0;
    for (int row = from, taken = 0; row < to; row++) {
      passed += inUse.test(row) ? weight[row] : 0;
      // The place within each step varies, or the sample could keep to a few columns of a raster.
      for (;
          (taken + taken * 0.6180339887498949 % 1) * step < passed && taken < MOST_SORTED;
          taken++) {
        sample.add(row);
      }
    }
    return sample
        .build()
        .boxed()
        .sorted(Comparator.comparingDouble(row -> column.values()[row]))
        .mapToInt(row -> row)
        .toArray();
  }

  /** A row below whose value this share of the region lies. */
  int rowAt(double share) {
    int[] rows = sorted.get();
    return rows[Math.min(rows.length - 1, (int) (share * rows.length))];
  }

  double quantile(double share) {
    return column.values()[rowAt(share)];
  }

  DoubleSummaryStatistics range() {
    return rows().mapToDouble(row -> column.values()[row]).summaryStatistics();
  }

  /** All its values in order, if it is a factor or has only a few; otherwise null. */
  double[] few() {
    return few(FEW_VALUES);
  }

  /** The same with another limit. */
  double[] few(int most) {
    double[] distinct =
        rows()
            .mapToDouble(row -> column.values()[row])
            .distinct()
            .limit(column.isFactor() ? Long.MAX_VALUE : most + 1)
            .sorted()
            .toArray();
    return column.isFactor() || distinct.length <= most ? distinct : null;
  }

  /** A quantile, rounded to about a hundredth of the usual spread, so that it reads well. */
  double roundQuantile(double share) {
    double spread = quantile(0.9) - quantile(0.1);
    double value = quantile(share);
    if (!(spread > 0)) {
      return value;
    }
    double rounded =
        BigDecimal.valueOf(value)
            .setScale(1 - (int) Math.floor(Math.log10(spread)), RoundingMode.HALF_EVEN)
            .doubleValue();
    // Rounding must not take a small positive value to 0, where its logarithm has none.
    return Math.abs(rounded - value) < 0.1 * Math.abs(value)
        ? rounded
        : Double.parseDouble(Wording.rounded(value, 2));
  }

  /** A user's number or level, as a value of the column. */
  double read(Object given) {
    if (!column.isFactor()) {
      if (given instanceof Number number && Double.isFinite(number.doubleValue())) {
        return number.doubleValue();
      }
      throw input(
          "%s is numeric, so its values must be finite numbers, but one is %s.", name(), given);
    }
    String level =
        given instanceof Number number
            ? Wording.rounded(number.doubleValue(), 15)
            : given.toString();
    int code = column.levels().indexOf(level);
    if (code < 0 || rows().noneMatch(row -> column.values()[row] == code)) {
      throw input(
          "%s has no level \"%s\" in this fit. It has: %s.",
          name(),
          level,
          Wording.list(Arrays.stream(few()).mapToObj(value -> (String) shown(value)).toList()));
    }
    return code;
  }

  /** A value as a table shows it. */
  Object shown(double value) {
    return column.isFactor() ? column.levels().get((int) value) : value;
  }

  /** The events on each of the places' rows; where types are compared, those of one type. */
  static int[] counts(Quadrature rows, int type) {
    int[] all = Sample.all(rows).counts();
    return rows.types() == 1
        ? all
        : IntStream.range(0, all.length / rows.types())
            .map(place -> all[place * rows.types() + type])
            .toArray();
  }
}
