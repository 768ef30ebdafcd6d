package org.spcrossfit.studies;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.spcrossfit.Raster;

/** Pieces of real maps of other places: placebos with real ridges, valleys and skew. */
final class ForeignMaps {
  private final Map<String, double[][]> maps = new LinkedHashMap<>();

  ForeignMaps(Path data) {
    for (String name : Csv.names(data.resolve("maps"))) {
      List<Csv.Row> pixels = Csv.read(data.resolve("maps").resolve(name + ".csv"));
      Csv.Row last = pixels.get(pixels.size() - 1);
      double[][] values = new double[(int) last.number("row") + 1][(int) last.number("column") + 1];
      pixels.forEach(
          p -> values[(int) p.number("row")][(int) p.number("column")] = p.number("value"));
      maps.put(name, values);
    }
  }

  /** A map from anywhere but the pattern's own place, turned, mirrored and cropped at random. */
  Raster draw(RealPattern pattern, SplittableRandom random) {
    List<String> others =
        maps.keySet().stream().filter(name -> !name.startsWith(pattern.name())).toList();
    double[][] map = maps.get(others.get(random.nextInt(others.size())));
    boolean turned = random.nextBoolean();
    int width = turned ? map.length : map[0].length;
    int height = turned ? map[0].length : map.length;
    int nx = pattern.frame().columns();
    int ny = pattern.frame().rows();
    double step = Math.min((double) width / nx, (double) height / ny) * random.nextDouble(0.5, 1);
    int[] columns = positions(nx, step, width, random);
    int[] rows = positions(ny, step, height, random);
    double[] values = new double[nx * ny];
    Arrays.setAll(
        values,
        k -> turned ? map[columns[k % nx]][rows[k / nx]] : map[rows[k / nx]][columns[k % nx]]);
    return pattern.map(values);
  }

  private static int[] positions(int count, double step, int length, SplittableRandom random) {
    double first = random.nextDouble() * (length - step * count);
    boolean mirrored = random.nextBoolean();
    return IntStream.range(0, count)
        .map(i -> (int) (first + step * (mirrored ? count - 1 - i : i)))
        .toArray();
  }
}
