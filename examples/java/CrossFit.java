import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Events;
import org.spcrossfit.Fit;
import org.spcrossfit.Model;
import org.spcrossfit.RandomField;
import org.spcrossfit.Raster;
import org.spcrossfit.Region;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;

/**
 * Fits {@code target + s(nuisance)} to a simulated clustered pattern, or to your files.
 *
 * <pre>
 * java -cp java/bridge/target/spcrossfit.jar examples/java/CrossFit.java \
 *     [POINTS TARGET NUISANCE XMIN,YMIN,XMAX,YMAX [SEED [THREADS [CLUSTERS]]]]
 * </pre>
 *
 * <p>POINTS is a CSV file with columns x and y. A covariate is an ESRI ASCII grid, or {@code
 * FILE.csv:COLUMN} for a table of pixel centres x and y.
 */
public final class CrossFit {
  private CrossFit() {}

  public static void main(String[] args) throws IOException {
    if (args.length > 0 && args.length < 4) {
      System.err.println("Give no arguments, or POINTS TARGET NUISANCE XMIN,YMIN,XMAX,YMAX.");
      System.exit(2);
    }
    Fit fit = args.length == 0 ? fitSimulated() : fitFiles(args);
    System.out.println(fit.summary());
    System.out.println("coef " + fit.coef("target"));
    System.out.println("se " + fit.se("target"));
  }

  /** The target's true coefficient is 0.5, and the nuisance acts through a sine. */
  private static Fit fitSimulated() {
    Region region = Region.box(0, 0, 2, 2);
    RandomField fields = RandomField.exponential(region, 100, 100, 1, 0.1);
    Raster target = fields.draw(1, 0);
    Raster nuisance = fields.draw(1, 1);
    double[] y = target.values();
    double[] z = nuisance.values();
    double[] rate = new double[y.length];
    Arrays.setAll(rate, i -> 400 * Math.exp(0.5 * y[i] + Math.sin(2 * z[i])));
    Events events =
        Simulation.of(region, Raster.of(0, 0, 0.02, 0.02, 100, 100, rate))
            .clusters(Clusters.thomas(100, 0.02))
            .draw(1, 0);
    return model(region, target, nuisance).options(Options.defaults().seed(1)).fit(events);
  }

  private static Fit fitFiles(String[] args) throws IOException {
    Events events = Events.of(column(args[0], "x"), column(args[0], "y"));
    double[] box = Arrays.stream(args[3].split(",")).mapToDouble(Double::parseDouble).toArray();
    Options options = Options.defaults().seed(args.length > 4 ? Long.parseLong(args[4]) : 1);
    options = args.length > 5 ? options.threads(Integer.parseInt(args[5])) : options;
    options = args.length > 6 ? options.clusters(args[6]) : options;
    Region region = Region.box(box[0], box[1], box[2], box[3]);
    return model(region, raster(args[1]), raster(args[2])).options(options).fit(events);
  }

  private static Model model(Region region, Raster target, Raster nuisance) {
    return Model.in(region)
        .target(Covariate.raster("target", target))
        .smooth(Covariate.raster("nuisance", nuisance));
  }

  private static Raster raster(String source) throws IOException {
    int end = source.lastIndexOf(".csv:");
    if (end < 0) {
      return asciiGrid(Path.of(source));
    }
    String file = source.substring(0, end + ".csv".length());
    String name = source.substring(file.length() + 1);
    return Raster.fromCentres(column(file, "x"), column(file, "y"), column(file, name));
  }

  /** A numeric column of a plain CSV file. */
  private static double[] column(String file, String name) throws IOException {
    List<String> lines = Files.readAllLines(Path.of(file));
    int position = List.of(lines.get(0).replace("\"", "").split(",")).indexOf(name);
    if (position < 0) {
      throw new IOException(file + " has no column " + name + ".");
    }
    return lines.stream()
        .skip(1)
        .filter(line -> !line.isBlank())
        .mapToDouble(line -> number(line.split(",", -1)[position]))
        .toArray();
  }

  private static Raster asciiGrid(Path file) throws IOException {
    String[] words = Files.readString(file).strip().toLowerCase(Locale.ROOT).split("\\s+", -1);
    Map<String, Double> header = new HashMap<>();
    int next = 0;
    for (; words[next].matches("ncols|nrows|[xy]ll.*|cellsize|nodata_value"); next += 2) {
      header.put(words[next], number(words[next + 1]));
    }
    double nodata = header.getOrDefault("nodata_value", Double.NaN);
    double[] values =
        Arrays.stream(words, next, words.length)
            .mapToDouble(CrossFit::number)
            .map(value -> value == nodata ? Double.NaN : value)
            .toArray();
    double size = header.get("cellsize");
    int rows = header.get("nrows").intValue();
    double north = corner(header, "y") + rows * size;
    return Raster.of(
        corner(header, "x"), north, size, -size, header.get("ncols").intValue(), rows, values);
  }

  private static double corner(Map<String, Double> header, String axis) {
    return header.containsKey(axis + "llcorner")
        ? header.get(axis + "llcorner")
        : header.get(axis + "llcenter") - header.get("cellsize") / 2;
  }

  private static double number(String text) {
    return text.matches("(?i)|na|nan") ? Double.NaN : Double.parseDouble(text);
  }
}
