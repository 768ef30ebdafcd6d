package org.spcrossfit.internal.time;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.NumberText;
import org.spcrossfit.internal.support.Wording;

/** Reads a column of times that are written as text. It never guesses between two readings. */
public final class TimeText {
  private static final String CURE =
      "Write dates as 2020-04-03, and times as 2020-04-03 14:30 or 2020-04-03 14:30+02:00.";

  private final List<String> texts;
  private final int[] codes;
  private final String what;

  private TimeText(List<String> texts, int[] codes, String what) {
    this.texts =
        texts.stream()
            .map(text -> NumberText.isMissing(text.strip()) ? null : text.strip())
            .toList();
    this.codes = codes;
    this.what = what;
  }

  /**
   * Reads a column of dates, date-times or numbers that are written as text.
   *
   * @param codes each row's position in {@code texts}, or -1 if it is missing
   * @param what whose times they are, for messages
   * @param months whether a month alone, such as 2020-04, may stand for its first day
   */
  public static Times read(List<String> texts, int[] codes, String what, boolean months) {
    TimeText column = new TimeText(texts, codes, what);
    return column.inUse().allMatch(k -> NumberText.of(column.texts.get(k)).withPoint())
        ? column.numbers()
        : column.dates(months);
  }

  /** From objects of {@code java.time}, which print themselves in ISO's form. Null is missing. */
  public static Times of(List<? extends Temporal> times, String what, boolean months) {
    List<String> texts = times.stream().map(time -> Objects.toString(time, "")).toList();
    return read(texts, IntStream.range(0, texts.size()).toArray(), what, months);
  }

  /** The texts that some row has, in the order of their first rows. */
  private IntStream inUse() {
    BitSet seen = new BitSet();
    IntStream.Builder first = IntStream.builder();
    for (int code : codes) {
      if (code >= 0 && !seen.get(code) && texts.get(code) != null) {
        seen.set(code);
        first.add(code);
      }
    }
    return first.build();
  }

  private Times numbers() {
    return Times.numbers(
        Arrays.stream(codes)
            .mapToDouble(
                k ->
                    k < 0 || texts.get(k) == null
                        ? Double.NaN
                        : NumberText.of(texts.get(k)).value(false))
            .toArray());
  }

  private Times dates(boolean months) {
    Spelling[] spelt = new Spelling[texts.size()];
    int[] used = inUse().toArray();
    for (int k : used) {
      spelt[k] = Spelling.of(texts.get(k));
      if (spelt[k] == null || (spelt[k].third() == 0 && !months)) {
        throw refusal(k, "is not a valid date with a day, a month and a four-digit year");
      }
    }
    boolean monthFirst = monthFirst(spelt, used);
    double[] wall = new double[spelt.length];
    int[] offset = Times.noZones(spelt.length);
    String zone = "";
    for (int k : used) {
      Spelling one = spelt[k];
      LocalDate date = date(k, one, monthFirst);
      double seconds = Double.isNaN(one.seconds()) ? 0 : one.seconds();
      wall[k] = (double) date.toEpochDay() * Times.DAY + seconds;
      zone = one.zone() == null ? zone : one.zone();
      offset[k] = offset(k, one, date.atStartOfDay().plusSeconds((long) seconds));
    }
    double[] value = new double[codes.length];
    int[] rowOffset = Times.noZones(codes.length);
    BitSet dateOnly = new BitSet();
    for (int row = 0; row < codes.length; row++) {
      int k = codes[row];
      value[row] = Double.NaN;
      if (k >= 0 && spelt[k] != null) {
        value[row] = wall[k];
        rowOffset[row] = offset[k];
        dateOnly.set(row, Double.isNaN(spelt[k].seconds()));
      }
    }
    return new Times(false, value, rowOffset, dateOnly, zone);
  }

  /** Where the year comes last, some date in the column must have a day above 12. */
  private boolean monthFirst(Spelling[] spelt, int[] used) {
    int[] open = Arrays.stream(used).filter(k -> spelt[k].orderOpen()).toArray();
    int dayFirst = Arrays.stream(open).filter(k -> spelt[k].third() > 12).findFirst().orElse(-1);
    int monthFirst = Arrays.stream(open).filter(k -> spelt[k].second() > 12).findFirst().orElse(-1);
    if (dayFirst >= 0 && monthFirst >= 0 && dayFirst != monthFirst) {
      throw refusal(
          dayFirst, "has the day first, but \"" + texts.get(monthFirst) + "\" has the month first");
    }
    for (int k : dayFirst < 0 && monthFirst < 0 ? open : new int[0]) {
      if (spelt[k].second() != spelt[k].third()) {
        throw refusal(k, "is ambiguous: either the day or the month could come first");
      }
    }
    return monthFirst >= 0;
  }

  private LocalDate date(int k, Spelling one, boolean monthFirst) {
    try {
      return one.orderOpen() && monthFirst
          ? LocalDate.of(one.year(), one.third(), one.second())
          : LocalDate.of(
              one.year(), one.second(), one.orderOpen() ? one.third() : Math.max(1, one.third()));
    } catch (DateTimeException e) {
      throw refusal(k, "is not a valid date");
    }
  }

  private int offset(int k, Spelling one, LocalDateTime local) {
    if (one.offset() != null) {
      return one.offset().getTotalSeconds();
    }
    if (one.zone() == null) {
      return Times.NO_ZONE;
    }
    ZoneId zone = Zones.named(one.zone());
    if (zone == null) {
      throw refusal(k, "names an unknown time zone");
    }
    return zone.getRules().getOffset(local).getTotalSeconds();
  }

  private SpcrossfitException refusal(int k, String problem) {
    int row = IntStream.range(0, codes.length).filter(i -> codes[i] == k).findFirst().orElseThrow();
    return input(
        "The time \"%s\"%s of %s %s. %s",
        Wording.clipped(texts.get(k)),
        codes.length > 1 ? " in row " + (row + 1) : "",
        what,
        problem,
        CURE);
  }
}
