package org.spcrossfit;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The reference pattern on the unit square, with its two rasters of 40 by 40 pixels. */
final class SmallData {
  static final Path FOLDER = Path.of("src", "test", "resources", "small");
  static final Region SQUARE = Region.box(0, 0, 1, 1);
  static final Events EVENTS = Events.of(column("points.csv", 0), column("points.csv", 1));
  static final Raster TARGET = raster(2);
  static final Raster NUISANCE = raster(3);

  private SmallData() {}

  static double[] expected(String model, String field) {
    JsonObject all = JsonParser.parseString(text("expected.json")).getAsJsonObject();
    return all.getAsJsonObject(model).getAsJsonArray(field).asList().stream()
        .mapToDouble(value -> value.getAsDouble())
        .toArray();
  }

  static double[] affine(double[] values, double origin, double unit) {
    return Arrays.stream(values).map(value -> origin + unit * value).toArray();
  }

  private static Raster raster(int column) {
    return Raster.fromCentres(
        column("grid.csv", 0), column("grid.csv", 1), column("grid.csv", column));
  }

  private static double[] column(String file, int column) {
    return text(file)
        .lines()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
        .toArray();
  }

  private static String text(String file) {
    try {
      return Files.readString(FOLDER.resolve(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
