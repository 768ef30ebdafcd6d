package org.spcrossfit.internal.time;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Remarks;

class ClockTest {
  private static Times times(String... texts) {
    return TimeText.read(
        List.of(texts), IntStream.range(0, texts.length).toArray(), "the test", true);
  }

  private static double days(String instant) {
    return Instant.parse(instant).toEpochMilli() / 86_400_000.0;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2020-10-21T14:30",
        "2020/10/21 2:30 PM",
        "21.10.2020 14:30:00",
        "10/21/2020 02:30:00 pm",
        "21OCT2020:14:30:00",
        "Wednesday, October 21st, 2020 at 2:30 p.m.",
        "Wed Oct 21 14:30:00 2020",
        "20201021T143000Z",
        "2020-10-21 16:30:00.000+02",
        "2020-10-21 14:30 UTC",
        "2020-10-21T10:30-04:00[America/New_York]",
        "Wed, 21 Oct 2020 14:30:00 GMT"
      })
  void spellingsOfOneInstant(String text) {
    Times times = times(text);
    assertEquals(
        days("2020-10-21T14:30:00Z"),
        Clock.of(times, new Remarks()).instants(times, "", new Remarks())[0],
        1e-10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "13/04/20",
        "2020-13-01",
        "spring",
        "2020-01-01 25:00",
        "2020-01-01 10:00 CST",
        "00/00/2020",
        "1 Foo 2020"
      })
  void doubtfulSpellingsAreRefused(String text) {
    assertTrue(
        assertThrows(SpcrossfitException.class, () -> times(text)).getMessage().contains(text));
  }

  @Test
  void daysAndHoursAreLocalThroughAChangeOfTheClocks() {
    Clock sydney = Clock.of(times("2021-04-01 08:00 Australia/Sydney"), new Remarks());
    double[] period = sydney.period(times("2021-04-04", "2021-04-04"), new Remarks());
    assertArrayEquals(
        new double[] {days("2021-04-03T13:00:00Z"), days("2021-04-04T14:00:00Z")}, period, 1e-10);
    assertEquals("2021-04-04 to 2021-04-04", sydney.span(period[0], period[1]));
    assertEquals(8, sydney.hour(days("2021-04-02T21:00:00Z")), 1e-6);
    assertEquals(7, sydney.hour(days("2021-04-04T21:00:00Z")), 1e-6);
  }

  @Test
  void aDayWhoseMidnightIsSkippedStartsAtTheChange() {
    Clock saoPaulo = Clock.of(times("2018-11-01 08:00 America/Sao_Paulo"), new Remarks());
    assertEquals(
        days("2018-11-04T03:00:00Z"),
        saoPaulo.period(times("2018-11-04", "2018-11-05"), new Remarks())[0],
        1e-10);
  }

  @ParameterizedTest
  @CsvSource({
    "2020-01-01, 2020-02-01, 31, 29",
    "2020-01, 2020-02, 31, 29",
    "2020-01-31, 2020-02-29, 31, 29",
    "2020-03-31, 2020-06-30, 91, 91",
    "2019-12-31, 2020-12-31, 365, 366",
    "2020-01-31, 2020-02-28, 31, 29",
    "2020-01-30, 2020-01-31, 1, 1"
  })
  void stepsFollowTheCalendar(String first, String second, double one, double other) {
    double[] breaks =
        TimeSteps.of(
                times(second, first), 2, new Clock(Clock.Precision.DATE, null), "", new Remarks())
            .breaks();
    assertArrayEquals(
        new double[] {one, other}, new double[] {breaks[1] - breaks[0], breaks[2] - breaks[1]});
  }
}
