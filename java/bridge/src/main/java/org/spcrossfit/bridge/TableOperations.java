package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.spcrossfit.internal.geometry.PixelCentres;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;
import org.spcrossfit.internal.table.ColumnRoles;
import org.spcrossfit.internal.table.FileKind;
import org.spcrossfit.internal.table.RasterCategories;
import org.spcrossfit.internal.table.TableReader;

/** The operations that read a table, or say what the columns of one of the host's own are. */
final class TableOperations {
  private TableOperations() {}

  static Bundle fileKind(Bundle request) {
    return new Bundle()
        .putStrings("kind", FileKind.of(path(request), request.string("name")).label());
  }

  static Bundle read(Bundle request, Workers workers) {
    TableReader.Wanted wanted =
        new TableReader.Wanted(
            request.flag("all") ? null : Requests.texts(request, "wanted"),
            Requests.texts(request, "as_text"));
    return TableReader.read(path(request), request.string("name"), wanted, workers).toBundle();
  }

  static Bundle roles(Bundle request) {
    List<String> names = request.strings("names");
    String what = request.string("what");
    ColumnRoles roles =
        switch (request.string("needs")) {
          case "places" -> ColumnRoles.ofPlaces(names, what);
          case "covariates" -> ColumnRoles.ofCovariates(names, what);
          default -> ColumnRoles.of(names);
        };
    return new Bundle()
        .putInts("x", roles.x())
        .putInts("y", roles.y())
        .putInts("time", roles.time())
        .putInts("longitude", roles.degrees() ? roles.x() : -1);
  }

  static Bundle column(Bundle request) {
    List<String> names = request.strings("names");
    int[] found =
        request.strings("wanted").stream()
            .mapToInt(
                name ->
                    request.has("argument")
                        ? ColumnRoles.require(names, name, request.string("argument"))
                        : request.flag("values")
                            ? ColumnRoles.valuesOf(names, name)
                            : ColumnRoles.find(names, name))
            .toArray();
    return new Bundle().putInts("position", found);
  }

  /** Empty for scattered places. */
  static Bundle lattice(Bundle request) {
    Points places = Requests.points(request, "places");
    PixelCentres centres =
        PixelCentres.find(places.x(), places.y(), request.string("what"), request.flag("timed"));
    if (centres == null) {
      return new Bundle();
    }
    int[] row = new int[centres.grid().size()];
    Arrays.fill(row, -1);
    for (int i = 0; i < places.size(); i++) {
      row[centres.pixel()[i]] = i;
    }
    return centres.grid().toBundle().putInts("row", row);
  }

  /** Empty if the file has no attribute table. */
  static Bundle categories(Bundle request) {
    Map<Double, String> names =
        RasterCategories.of(
            path(request),
            request.integer("band"),
            request.has("described") ? request.string("described") : null);
    return names == null
        ? new Bundle()
        : new Bundle()
            .put("codes", names.keySet().stream().mapToDouble(code -> code).toArray())
            .putStrings("labels", List.copyOf(names.values()));
  }

  static Bundle explain(Bundle request) {
    Finding finding = Chosen.of("finding", Finding.values(), request.string("finding"));
    return new Bundle().putStrings("text", finding.text(request.strings("facts")));
  }

  private static Path path(Bundle request) {
    try {
      return Path.of(request.string("path"));
    } catch (InvalidPathException e) {
      throw input(
          "There is no file %s: %s.", Wording.clipped(request.string("name")), e.getReason());
    }
  }
}
