package org.spcrossfit.internal.time;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Remarks;

/**
 * When each value of a covariate in time holds.
 *
 * @param breaks the edges of the steps, increasing
 * @param order the position of each step among the values as given
 */
@SuppressWarnings("ArrayRecordComponent")
public record TimeSteps(double[] breaks, int[] order) {
  /**
   * Steps that start at these times, of which one more than {@code count} gives the end. Otherwise
   * the last step is as long as the one before, on the calendar. Dates that all end a month name
   * the steps by their last days, as pandas does.
   */
  public static TimeSteps of(Times times, int count, Clock clock, String what, Remarks remarks) {
    if (count == 0 || (times.size() != count && times.size() != count + 1)) {
      throw input(
          "There are %d times but %d values in %s. Give one start time for each.",
          times.size(), count, what);
    }
    clock.check(times, what, remarks);
    double[] t = IntStream.range(0, times.size()).mapToDouble(i -> clock.t(times, i, 0)).toArray();
    for (int i = 0; i < t.length; i++) {
      if (Double.isNaN(t[i])) {
        throw input(
            "The time in row %d of %s is missing. Fill it in, or remove the row.", i + 1, what);
      }
    }
    int[] order =
        IntStream.range(0, count)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> t[i]))
            .mapToInt(i -> i)
            .toArray();
    double[] breaks = new double[count + 1];
    for (int k = 0; k < count; k++) {
      breaks[k] = t[order[k]];
      if (k > 0 && breaks[k] == breaks[k - 1]) {
        throw input(
            "The time %s is in rows %d and %d of %s. Keep one value for each time.",
            clock.describe(breaks[k]), order[k - 1] + 1, order[k] + 1, what);
      }
    }
    if (times.size() > count || count == 1) {
      breaks[count] = t[t.length - 1];
    } else if (namedByMonthEnds(times)) {
      remarks
          .notes()
          .add("The dates of " + what + " each end a month, so each value holds up to its date.");
      breaks = monthsUpTo(times, order, clock);
    } else {
      breaks[count] = end(times, order[count - 2], order[count - 1], clock);
    }
    if (!(breaks[count] > breaks[count - 1])) {
      throw input("Add the time at which the last step of %s ends, after all the starts.", what);
    }
    return new TimeSteps(breaks, order);
  }

  private static double end(Times times, int before, int last, Clock clock) {
    if (times.numeric() || (times.hasZone(last) && !times.known().allMatch(times::isMidnight))) {
      double start = clock.t(times, last, 0);
      return start + (start - clock.t(times, before, 0));
    }
    if (times.known().allMatch(i -> times.isMidnight(i) && times.date(i).getDayOfMonth() == 1)) {
      long months = ChronoUnit.MONTHS.between(times.date(before), times.date(last));
      return midnight(times.date(last).plusMonths(months), times, last, clock);
    }
    return wallClock(2 * times.value()[last] - times.value()[before], times, last, clock);
  }

  private static boolean namedByMonthEnds(Times times) {
    return times.known().allMatch(i -> times.isMidnight(i) && endsMonth(times.date(i)))
        && times.known().mapToObj(i -> YearMonth.from(times.date(i))).distinct().count()
            == times.size();
  }

  /** The month's last day, or its last working day. */
  private static boolean endsMonth(LocalDate date) {
    LocalDate next = date.plusDays(date.getDayOfWeek() == DayOfWeek.FRIDAY ? 3 : 1);
    return next.getMonth() != date.getMonth();
  }

  private static double[] monthsUpTo(Times times, int[] order, Clock clock) {
    YearMonth first = YearMonth.from(times.date(order[0]));
    long months = ChronoUnit.MONTHS.between(first, YearMonth.from(times.date(order[1])));
    double[] breaks = new double[order.length + 1];
    breaks[0] = midnight(first.plusMonths(1 - months).atDay(1), times, order[0], clock);
    for (int k = 0; k < order.length; k++) {
      breaks[k + 1] =
          midnight(
              YearMonth.from(times.date(order[k])).plusMonths(1).atDay(1), times, order[k], clock);
    }
    return breaks;
  }

  private static double midnight(LocalDate date, Times times, int near, Clock clock) {
    return wallClock((double) date.toEpochDay() * Times.DAY, times, near, clock);
  }

  /**
   * A time that the table implies is in the table's zone, whose clock may have changed since the
   * row {@code near}.
   */
  private static double wallClock(double wall, Times times, int near, Clock clock) {
    return times.hasZone(near)
        ? new Clock(clock.precision(), Zones.of(times, new Remarks())).t(wall, Times.NO_ZONE)
        : clock.t(wall, Times.NO_ZONE);
  }
}
