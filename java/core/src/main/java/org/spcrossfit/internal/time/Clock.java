package org.spcrossfit.internal.time;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.zone.ZoneOffsetTransition;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.spcrossfit.internal.choice.Choice;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/**
 * How the events' times were given, which says what every other time means.
 *
 * @param zone where the events are; null if their times name none
 */
public record Clock(Precision precision, ZoneId zone) implements Serializable {
  /** The labels are part of a saved fit. */
  public enum Precision implements Choice {
    NUMBER,
    DATE,
    DATETIME
  }

  public static final Clock NUMBERS = new Clock(Precision.NUMBER, null);

  /** Beyond about the year 10,000, a number is more telling than a date. */
  private static final double LAST_DAY = 3e6;

  private static final DateTimeFormatter MINUTES =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

  /** The clock of these events. Date-times that are all at midnight are dates. */
  public static Clock of(Times events, Remarks remarks) {
    if (events.numeric()) {
      return NUMBERS;
    }
    int zoned = events.known().filter(events::hasZone).findFirst().orElse(-1);
    int bare =
        events
            .known()
            .filter(i -> !events.hasZone(i) && !events.dateOnly().get(i))
            .findFirst()
            .orElse(-1);
    if (zoned >= 0 && bare >= 0) {
      throw input(
          "The time in row %d of the events has no time zone, but that in row %d has one. Give all a zone, or none.",
          bare + 1, zoned + 1);
    }
    return new Clock(
        events.known().allMatch(events::isMidnight) ? Precision.DATE : Precision.DATETIME,
        zoned < 0 ? null : Zones.of(events, remarks));
  }

  public boolean dated() {
    return precision != Precision.NUMBER;
  }

  /** The t of events or predictions. A date stands for its noon. */
  public double[] instants(Times times, String what, Remarks remarks) {
    check(times, what, remarks);
    double noon =
        !times.numeric() && times.known().allMatch(i -> isDate(times, i)) ? Times.DAY / 2.0 : 0;
    return IntStream.range(0, times.size()).mapToDouble(i -> t(times, i, noon)).toArray();
  }

  /** The t of a start and an end. An end that is a date includes its day. */
  public double[] period(Times ends, Remarks remarks) {
    if (ends.size() != 2 || ends.known().count() != 2) {
      throw input("period must be a pair of times: the start and the end of observation.");
    }
    check(ends, "period", remarks);
    return new double[] {t(ends, 0, 0), t(ends, 1, isDate(ends, 1) ? Times.DAY : 0)};
  }

  /** The period from the first of these events to the last, for want of a better. */
  public double[] periodOf(double[] t, Remarks remarks) {
    double[] known = Arrays.stream(t).filter(Double::isFinite).toArray();
    if (known.length == 0) {
      throw input(
          t.length == 0
              ? "There are no events to fit: the pattern has no points."
              : "None of the events has a time.");
    }
    double margin = precision == Precision.DATE ? 0.5 : 0;
    double start = Arrays.stream(known).min().orElseThrow() - margin;
    double end = Arrays.stream(known).max().orElseThrow() + margin;
    remarks
        .warnings()
        .add(
            "No period was given, so it runs from the first event to the last: "
                + span(start, end)
                + ".");
    return new double[] {start, end};
  }

  /** The hours since the local midnight, as a wall clock shows them. */
  public double hour(double t) {
    double days = t + ahead(t) / (double) Times.DAY;
    return 24 * (days - Math.floor(days));
  }

  /** A time as messages show it. */
  public String describe(double t) {
    if (!dated() || !(Math.abs(t) < LAST_DAY)) {
      return Wording.rounded(t, 9);
    }
    LocalDateTime local = local(t);
    return local.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? local.toLocalDate().toString()
        : MINUTES.format(local);
  }

  /** From one time to another. Whole days end with the last that is included, as users give it. */
  public String span(double from, double to) {
    boolean days =
        dated()
            && Math.abs(to) < LAST_DAY
            && to - from > 0.9
            && local(to).toLocalTime().equals(LocalTime.MIDNIGHT);
    return describe(from)
        + " to "
        + (days ? local(to).toLocalDate().minusDays(1).toString() : describe(to));
  }

  /** What t is, for the summary of a fit with dates. */
  public String meaning() {
    if (precision == Precision.DATE) {
      return "t is days since 1970, with each event at noon";
    }
    return zone == null
        ? "t is days since 1970"
        : "t is days since 1970 UTC; dates and hour are those of " + Zones.label(zone);
  }

  public Bundle toBundle() {
    return new Bundle()
        .putStrings("kind", precision.label())
        .putStrings("zone", zone == null ? "" : Zones.label(zone));
  }

  public static Clock fromBundle(Bundle saved) {
    return saved.isEmpty()
        ? NUMBERS
        : new Clock(
            Chosen.of("kind of time", Precision.values(), saved.string("kind")),
            saved.has("zone") ? Zones.named(saved.string("zone")) : null);
  }

  /** Among dated events a midnight is a date too, unless it has a zone and they have none. */
  private boolean isDate(Times times, int i) {
    return times.dateOnly().get(i)
        || (precision == Precision.DATE
            && times.isMidnight(i)
            && (zone != null || !times.hasZone(i)));
  }

  void check(Times times, String what, Remarks remarks) {
    if (times.numeric() == dated() && times.known().findAny().isPresent()) {
      throw input(
          "The events' times are %s, but those of %s are %s. Give both in the same way%s.",
          dated() ? "dates" : "plain numbers",
          what,
          dated() ? "numbers" : "dates",
          dated() ? "" : ", such as 2020-04-03");
    }
    if (precision == Precision.DATETIME
        && zone == null
        && times.known().anyMatch(i -> times.hasZone(i) && times.offset()[i] != 0)) {
      remarks
          .warnings()
          .add(
              "The times of "
                  + what
                  + " have a zone and the events' have none, so the events' were taken as UTC. Give them their zone.");
    }
  }

  /** The t of one time, with so many seconds added on its own wall clock. */
  double t(Times times, int i, double later) {
    return times.numeric() ? times.value()[i] : t(times.value()[i] + later, times.offset()[i]);
  }

  /** A time that the clocks skip is the moment of the change; one that they repeat is the first. */
  double t(double wall, int offset) {
    if (precision == Precision.DATE
        || Double.isNaN(wall)
        || (offset == Times.NO_ZONE && zone == null)) {
      return wall / Times.DAY;
    }
    if (offset != Times.NO_ZONE) {
      return (wall - offset) / Times.DAY;
    }
    LocalDateTime local = LocalDateTime.ofEpochSecond((long) Math.floor(wall), 0, ZoneOffset.UTC);
    ZoneOffsetTransition change = zone.getRules().getTransition(local);
    return change != null && change.isGap()
        ? (double) change.toEpochSecond() / Times.DAY
        : (wall - zone.getRules().getOffset(local).getTotalSeconds()) / Times.DAY;
  }

  private int ahead(double t) {
    boolean shifted = precision == Precision.DATETIME && zone != null;
    return shifted
        ? zone.getRules()
            .getOffset(Instant.ofEpochSecond(Math.round(t * Times.DAY)))
            .getTotalSeconds()
        : 0;
  }

  private LocalDateTime local(double t) {
    return LocalDateTime.ofEpochSecond(Math.round(t * Times.DAY) + ahead(t), 0, ZoneOffset.UTC);
  }
}
