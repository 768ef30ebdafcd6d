package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.SmallData.EVENTS;
import static org.spcrossfit.SmallData.NUISANCE;
import static org.spcrossfit.SmallData.SQUARE;
import static org.spcrossfit.SmallData.TARGET;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spcrossfit.api.Options;

/** Runs the example as a user would. */
class ExampleTest {
  private static final Path EXAMPLE = Path.of("..", "..", "examples", "java", "CrossFit.java");

  /** The estimate and its standard error, from the last two lines. */
  private static double[] run(String... arguments) throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(
            List.of(java, "-cp", System.getProperty("java.class.path"), EXAMPLE.toString()));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output
        .lines()
        .filter(line -> line.matches("(coef|se) \\S+"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' '))))
        .toArray();
  }

  @Test
  void itRecoversTheSimulatedEffect() throws IOException, InterruptedException {
    double[] printed = run();
    assertTrue(printed[1] < 0.1);
    assertEquals(0.5, printed[0], 3 * printed[1]);
  }

  @Test
  void itReadsBothKindsOfGrid(@TempDir Path folder) throws IOException, InterruptedException {
    List<String> lines =
        new ArrayList<>(
            List.of("ncols 40", "nrows 40", "xllcorner 0", "yllcenter 0.0125", "cellsize 0.025"));
    double[] values = NUISANCE.values();
    for (int row = 39; row >= 0; row--) {
      lines.add(
          Arrays.toString(Arrays.copyOfRange(values, 40 * row, 40 * row + 40))
              .replaceAll("[\\[\\],]", ""));
    }
    Path grid = Files.write(folder.resolve("nuisance.asc"), lines);
    Fit fit =
        Model.in(SQUARE)
            .target(Covariate.raster("a", TARGET))
            .smooth(Covariate.raster("b", NUISANCE))
            .options(Options.defaults().seed(7))
            .fit(EVENTS);
    double[] printed =
        run(
            SmallData.FOLDER.resolve("points.csv").toString(),
            SmallData.FOLDER.resolve("grid.csv") + ":target",
            grid.toString(),
            "0,0,1,1",
            "7",
            "1");
    assertArrayEquals(new double[] {fit.coef("a"), fit.se("a")}, printed, 1e-10);
  }
}
