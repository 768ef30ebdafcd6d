package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.time.Clock;
import org.spcrossfit.internal.time.TimeSteps;
import org.spcrossfit.internal.time.TimeText;
import org.spcrossfit.internal.time.Times;

/** The operations that turn a host's dates into the core's t. */
final class TimeOperations {
  private TimeOperations() {}

  static Bundle eventTimes(Bundle request) {
    Remarks remarks = new Remarks();
    Times times = times(request, "the events", false);
    Clock clock = Clock.of(times, remarks);
    double[] t = clock.instants(times, "the events", remarks);
    return remarks.toBundle().put("t", t).putAll("clock", clock.toBundle());
  }

  static Bundle instants(Bundle request) {
    Remarks remarks = new Remarks();
    String what = request.string("what");
    Clock clock = clock(request);
    double[] t = clock.instants(times(request, what, false), what, remarks);
    return remarks.toBundle().put("t", t);
  }

  static Bundle period(Bundle request) {
    Remarks remarks = new Remarks();
    double[] ends =
        request.has("t")
            ? clock(request).periodOf(request.doubles("t"), remarks)
            : clock(request).period(times(request, "period", false), remarks);
    return remarks.toBundle().put("period", ends);
  }

  static Bundle steps(Bundle request) {
    Remarks remarks = new Remarks();
    String what = request.string("what");
    TimeSteps steps =
        TimeSteps.of(
            times(request, what, true), request.integer("count"), clock(request), what, remarks);
    return remarks.toBundle().put("breaks", steps.breaks()).putInts("order", steps.order());
  }

  private static Clock clock(Bundle request) {
    if (request.under("clock").isEmpty()) {
      throw input("%s", Finding.NEEDS_TIMES.text(List.of(request.string("what"))));
    }
    return Clock.fromBundle(request.under("clock"));
  }

  /** The parts below {@code times/}, one after another. */
  private static Times times(Bundle request, String what, boolean months) {
    return Times.joined(
        Requests.numbered(request, "times").stream().map(part -> part(part, what, months)).toList(),
        what);
  }

  private static Times part(Bundle part, String what, boolean months) {
    String kind = part.string("kind");
    return switch (kind) {
      case "number" -> Times.numbers(part.doubles("values"));
      case "date" -> Times.dates(part.doubles("values"));
      case "local" -> Times.local(part.doubles("values"));
      case "zoned" ->
          Times.zoned(part.doubles("values"), part.doubles("offsets"), part.string("zone"));
      case "text" -> TimeText.read(part.strings("levels"), part.ints("codes"), what, months);
      default ->
          throw input(
              "The times of %s must be numbers, dates, date-times or text, but are %s.",
              what, kind);
    };
  }
}
