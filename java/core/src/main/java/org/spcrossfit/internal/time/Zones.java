package org.spcrossfit.internal.time;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.support.Remarks;

/** Finds the time zone in which some date-times were recorded. */
final class Zones {
  private static final long YEAR = 366L * Times.DAY;

  private Zones() {}

  /** The zone that some text names, such as the path of its file; null if there is none. */
  static ZoneId named(String text) {
    String name = text.replace('\\', '/').replaceFirst("^\\w+\\(\\W*(.*?)\\W*\\)$", "$1");
    while (!name.isEmpty()) {
      try {
        return ZoneId.of(name);
      } catch (DateTimeException e) {
        name = name.contains("/") ? name.substring(name.indexOf('/') + 1) : "";
      }
    }
    return null;
  }

  /**
   * The zone that the times name, if its clock agrees with them. Otherwise their offsets decide:
   * one offset is a zone in itself, and several mean a zone that changes its clock as they do.
   */
  static ZoneId of(Times times, Remarks remarks) {
    int[] zoned = times.known().filter(times::hasZone).toArray();
    ZoneId named = named(times.zoneName());
    if (named != null && agrees(named.getRules(), times, zoned)) {
      return named;
    }
    Map<Integer, Long> counts =
        Arrays.stream(zoned)
            .mapToObj(i -> times.offset()[i])
            .collect(
                Collectors.groupingBy(Function.identity(), TreeMap::new, Collectors.counting()));
    ZoneOffset commonest =
        ZoneOffset.ofTotalSeconds(
            Collections.max(counts.keySet(), Comparator.comparing(counts::get)));
    if (counts.size() == 1) {
      return commonest;
    }
    ZoneId fitting = fitting(times, zoned);
    if (fitting != null) {
      remarks
          .notes()
          .add(
              "The events' offsets from UTC change as the clock does in "
                  + fitting
                  + ", so dates are days there.");
      return fitting;
    }
    remarks
        .warnings()
        .add(
            ("The events' times are in several time zones, so dates and hour follow the commonest, %s. Convert"
                    + " the times to one zone to choose another.")
                .formatted(label(commonest)));
    return commonest;
  }

  static String label(ZoneId zone) {
    return zone instanceof ZoneOffset offset
        ? ZoneId.ofOffset("UTC", offset).getId()
        : zone.getId();
  }

  /**
   * Of the zones that agree with every time, one with the clock changes that most of them share.
   */
  private static ZoneId fitting(Times times, int[] zoned) {
    long first = Arrays.stream(zoned).mapToLong(i -> instant(times, i)).min().orElseThrow();
    long last = Arrays.stream(zoned).mapToLong(i -> instant(times, i)).max().orElseThrow();
    int[] few =
        IntStream.range(0, 1000)
            .map(k -> zoned[(int) ((long) k * zoned.length / 1000)])
            .distinct()
            .toArray();
    Map<List<ZoneOffsetTransition>, List<ZoneId>> alike = new LinkedHashMap<>();
    for (String name : new TreeSet<>(ZoneId.getAvailableZoneIds())) {
      ZoneRules rules = ZoneId.of(name).getRules();
      if (agrees(rules, times, few)) {
        alike
            .computeIfAbsent(changes(rules, first - YEAR, last + YEAR), key -> new ArrayList<>())
            .add(ZoneId.of(name));
      }
    }
    return alike.values().stream()
        .sorted(Comparator.comparing(zones -> -zones.size()))
        .map(zones -> zones.get(0))
        .filter(zone -> agrees(zone.getRules(), times, zoned))
        .findFirst()
        .orElse(null);
  }

  private static List<ZoneOffsetTransition> changes(ZoneRules rules, long from, long to) {
    return Stream.iterate(
            rules.nextTransition(Instant.ofEpochSecond(from)),
            change -> change != null && change.toEpochSecond() < to,
            change -> rules.nextTransition(change.getInstant()))
        .toList();
  }

  /** Whether the zone has each of these times' own offset. */
  private static boolean agrees(ZoneRules rules, Times times, int[] which) {
    for (int i : which) {
      if (rules.getOffset(Instant.ofEpochSecond(instant(times, i))).getTotalSeconds()
          != times.offset()[i]) {
        return false;
      }
    }
    return true;
  }

  private static long instant(Times times, int i) {
    return (long) Math.floor(times.value()[i]) - times.offset()[i];
  }
}
