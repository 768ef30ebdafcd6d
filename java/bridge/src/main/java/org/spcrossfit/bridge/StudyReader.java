package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.Locale;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.pipeline.EventColumn;
import org.spcrossfit.internal.pipeline.StudyBuilder;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/** Reads a request's types, images, units and columns of the events. */
final class StudyReader {
  private StudyReader() {}

  static StudyBuilder read(Bundle request, Points events, Remarks remarks) {
    StudyBuilder study =
        new StudyBuilder(
            events, request.has("events/source") ? request.ints("events/source") : null, remarks);
    if (request.has("controls")) {
      study.compare(
          request.ints("events/type"),
          request.strings("types"),
          request.string("controls"),
          Requests.texts(request, "model/types"));
    }
    if (request.has("image_names")) {
      study.divide(
          request.ints("events/replicate"),
          request.strings("image_names"),
          request.flag("one_table"));
    }
    if (request.has("units")) {
      study.units(request.strings("units"));
    } else if (request.has("unit/values")) {
      study.units(column(request.under("unit"), request), request.strings("unit/levels"));
    }
    Requests.numbered(request, "marks").forEach(mark -> study.read(column(mark, request)));
    return study;
  }

  private static EventColumn column(Bundle mark, Bundle request) {
    return new EventColumn(
        mark.string("name"),
        mark.doubles("values"),
        mark.flag("factor"),
        request.has("mark_image") ? request.ints("mark_image") : null,
        Requests.texts(request, "image_names").size());
  }

  /** The column of types when none is named: the one called so, or else the only factor. */
  static Bundle typeColumn(Bundle request) {
    List<String> names = request.strings("names");
    List<String> called =
        names.stream()
            .filter(name -> List.of("type", "marks").contains(name.toLowerCase(Locale.ROOT)))
            .toList();
    List<String> found = called.isEmpty() ? request.strings("factors") : called;
    if (found.size() != 1) {
      throw input(
          "controls needs each event's type. Name their column with type=. The events have: %s.",
          Wording.list(names));
    }
    return new Bundle().putStrings("name", found);
  }
}
