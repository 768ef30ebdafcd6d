package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.support.Wording;

/** Spots a code for "no data", such as -9999, that a map uses without declaring it. */
public final class UndeclaredGaps {
  private static final Set<Double> CODES =
      Set.of(
          -99.0,
          -99.9,
          -99.99,
          -128.0,
          255.0,
          -999.0,
          -999.9,
          999.0,
          -8888.0,
          -9998.0,
          -9999.0,
          -9999.9,
          9999.0,
          -32767.0,
          -32768.0,
          32767.0,
          65535.0,
          -99999.0,
          99999.0,
          -999999.0,
          999999.0,
          -9999999.0,
          -2147483647.0,
          -2147483648.0,
          2147483647.0,
          4294967295.0);

  /** The fill values of floating-point formats are all at least this large. */
  private static final double HUGE = 9e19;

  private static final int SAMPLED = 1024;

  private UndeclaredGaps() {}

  /** {@code values} may be a sample, as long as it has the least and the greatest. */
  public static List<String> warnings(String name, double[] values) {
    int stride = Math.max(1, values.length / SAMPLED);
    double[] range = Features.box(values, values, 0, values.length);
    double[] sample =
        DoubleStream.concat(
                DoubleStream.of(range[0], range[2]),
                IntStream.iterate(0, i -> i < values.length, i -> i + stride)
                    .mapToDouble(i -> values[i]))
            .filter(Double::isFinite)
            .sorted()
            .distinct()
            .toArray();
    double[] rest =
        Arrays.stream(sample)
            .filter(value -> (value > range[0] && value < range[2]) || !isCode(value))
            .toArray();
    if (rest.length < 2) {
      return List.of();
    }
    double least = rest[0];
    double most = rest[rest.length - 1];
    // A negative code among values that are never negative needs no great distance to stand out.
    double below = least >= 0 ? 0.1 * (most - least) : most - least;
    return DoubleStream.of(range[0], range[2])
        .filter(value -> least - value > below || value - most > most - least)
        .filter(value -> Math.abs(value) >= 999 || rest.length > 2)
        .mapToObj(
            value ->
                "%s has the value %s, far from its others (about %s to %s). It looks like a code for no data, but was used as a number. If it is one, make those values missing."
                    .formatted(
                        name,
                        Wording.number(value, 10),
                        Wording.number(least, 3),
                        Wording.number(most, 3)))
        .toList();
  }

  private static boolean isCode(double value) {
    return Math.abs(value) >= HUGE
        || CODES.stream().anyMatch(code -> code.floatValue() == (float) value);
  }
}
