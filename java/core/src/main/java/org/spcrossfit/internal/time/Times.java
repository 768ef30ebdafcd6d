package org.spcrossfit.internal.time;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Times as a user gave them, before the events' clock says which instants they are.
 *
 * @param value plain numbers, or the seconds since 1970 that a wall clock showed; NaN if missing
 * @param offset the seconds by which that clock was ahead of UTC, or {@link #NO_ZONE}
 * @param dateOnly those that were given with no time of day
 * @param zoneName what the user called the zone; may be empty
 */
@SuppressWarnings("ArrayRecordComponent")
public record Times(boolean numeric, double[] value, int[] offset, BitSet dateOnly, String zoneName)
    implements Serializable {
  static final int NO_ZONE = Integer.MIN_VALUE;
  static final int DAY = 86_400;

  /** About 30,000 years, in seconds. Nothing further from 1970 is a real date. */
  private static final double FURTHEST = 1e12;

  public Times {
    for (int i = 0; !numeric && i < value.length; i++) {
      if (Math.abs(value[i]) > FURTHEST) {
        throw input(
            "The date at position %d is infinite, or thousands of years away. Correct or remove it.",
            i + 1);
      }
    }
  }

  public static Times numbers(double... values) {
    return new Times(true, values, noZones(values.length), new BitSet(), "");
  }

  /** From days since 1970. */
  public static Times dates(double[] days) {
    BitSet all = new BitSet();
    all.set(0, days.length);
    double[] seconds = Arrays.stream(days).map(day -> Math.floor(day) * DAY).toArray();
    return new Times(false, seconds, noZones(days.length), all, "");
  }

  /** Date-times that name no zone, from their seconds since 1970. */
  public static Times local(double[] seconds) {
    return new Times(false, seconds, noZones(seconds.length), new BitSet(), "");
  }

  /** Instants, as seconds since 1970 UTC, with how far the local clock was ahead at each. */
  public static Times zoned(double[] seconds, double[] offsets, String zoneName) {
    int[] offset = Arrays.stream(offsets).mapToInt(ahead -> (int) ahead).toArray();
    double[] wall = new double[seconds.length];
    Arrays.setAll(wall, i -> seconds[i] + offset[i]);
    return new Times(false, wall, offset, new BitSet(), zoneName);
  }

  /** One after another, such as the times of replicated patterns. */
  public static Times joined(List<Times> parts, String what) {
    List<Times> known = parts.stream().filter(part -> part.known().findAny().isPresent()).toList();
    if (known.stream().map(Times::numeric).distinct().count() > 1) {
      throw input(
          "Some times of %s are plain numbers and others are dates. Give all in one way.", what);
    }
    BitSet dateOnly = new BitSet();
    int start = 0;
    for (Times part : parts) {
      int first = start;
      part.dateOnly.stream().forEach(i -> dateOnly.set(first + i));
      start += part.size();
    }
    Times lead = known.isEmpty() ? parts.get(0) : known.get(0);
    return new Times(
        lead.numeric,
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.value)).toArray(),
        parts.stream().flatMapToInt(part -> Arrays.stream(part.offset)).toArray(),
        dateOnly,
        lead.zoneName);
  }

  public int size() {
    return value.length;
  }

  /** The positions of those that are not missing. */
  IntStream known() {
    return IntStream.range(0, size()).filter(i -> !Double.isNaN(value[i]));
  }

  boolean isMidnight(int i) {
    return !numeric && value[i] % DAY == 0;
  }

  boolean hasZone(int i) {
    return offset[i] != NO_ZONE;
  }

  LocalDate date(int i) {
    return LocalDate.ofEpochDay((long) Math.floor(value[i] / DAY));
  }

  static int[] noZones(int count) {
    int[] none = new int[count];
    Arrays.fill(none, NO_ZONE);
    return none;
  }
}
