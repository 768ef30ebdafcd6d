package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;

/** Covariates on the unit square that are constant on 40 x 40 pixels and 12 time slices. */
final class Scene {
  static final int SIDE = 40;
  static final int SLICES = 12;
  static final int SEASONS = 4;
  static final Options POISSON = Options.defaults().clusters("Poisson");

  interface Field {
    double at(double x, double y, double t);
  }

  private final Map<String, Field> fields = new HashMap<>();
  Points events;
  boolean separable = true;

  Scene with(String name, Field field) {
    fields.put(name, field);
    return this;
  }

  /** A target y that depends on the nuisance z, another covariate w, and two that vary in time. */
  static Scene standard() {
    Field z = (x, y, t) -> Math.sin(7 * x) + Math.cos(5 * y + 2 * x);
    return new Scene()
        .with("z", z)
        .with("w", (x, y, t) -> Math.cos(9 * x - 11 * y))
        .with(
            "y",
            (x, y, t) -> 0.5 * Math.pow(z.at(x, y, t), 2) + Math.sin(23 * x) * Math.cos(19 * y))
        .with("rain", (x, y, t) -> Math.sin(2.3 * t))
        .with("season", (x, y, t) -> t % SEASONS);
  }

  double value(String name, double x, double y, double t) {
    return fields.get(name).at(centre(x), centre(y), Math.floor(t) + 0.5);
  }

  Field field(String name) {
    return (x, y, t) -> value(name, x, y, t);
  }

  private static double centre(double coordinate) {
    return (Math.min(SIDE - 1, Math.floor(coordinate * SIDE)) + 0.5) / SIDE;
  }

  /** A Poisson pattern with this intensity, by exponential gaps in each cell. */
  Scene draw(long seed, boolean inTime, Field intensity) {
    Random random = new Random(seed);
    List<double[]> points = new ArrayList<>();
    for (int cell = 0; cell < SIDE * SIDE * (inTime ? SLICES : 1); cell++) {
      int column = cell % SIDE;
      int row = cell / SIDE % SIDE;
      int slice = cell / SIDE / SIDE;
      double left =
          intensity.at((column + 0.5) / SIDE, (row + 0.5) / SIDE, slice + 0.5) / SIDE / SIDE;
      while ((left -= random.nextExponential()) > 0) {
        points.add(
            new double[] {
              (column + random.nextDouble()) / SIDE,
              (row + random.nextDouble()) / SIDE,
              slice + random.nextDouble()
            });
      }
    }
    double[][] c = new double[3][];
    Arrays.setAll(c, k -> points.stream().mapToDouble(p -> p[k]).toArray());
    events = new Points(c[0], c[1], inTime ? c[2] : null, null, 1);
    return this;
  }

  /** log λ = log(base) + 0.4 y - 0.3 z², and + 0.5 rain in time. */
  Scene draw(long seed, boolean inTime, double base) {
    return draw(
        seed,
        inTime,
        (x, y, t) ->
            base
                * Math.exp(
                    0.4 * value("y", x, y, t)
                        - 0.3 * Math.pow(value("z", x, y, t), 2)
                        + (inTime ? 0.5 * value("rain", x, y, t) : 0)));
  }

  /** Terms are names, s(a,b), offset(a), test(a), or var(a) for a general model's covariate. */
  Job job(String formula, Options options) {
    List<Layer> layers = new ArrayList<>();
    double[] grid = {0, 0, 1.0 / SIDE, 1.0 / SIDE};
    layers.add(Layer.raster("pixels", grid, SIDE, SIDE, false, null, new int[0]));
    Period period = events.t() == null ? null : new Period(0, SLICES);
    if (period != null) {
      layers.add(
          Layer.table(
              "slices", IntStream.rangeClosed(0, SLICES).asDoubleStream().toArray(), new int[0]));
    }
    Domain domain = new Domain(Windows.box(0, 0, 1, 1), period, layers, false, false, null);
    FormulaReads.Variable mixed = new FormulaReads.Variable("both", true, true, true, false);
    FormulaReads reads = new FormulaReads(separable ? List.of() : List.of(List.of(mixed)));
    return new Job(
        events, domain, reads, sites -> design(formula, sites), options, formula, new Remarks());
  }

  FitResult fit(String formula, Options options) {
    return Fitter.fit(job(formula, options), new Workers(0));
  }

  FitQuestions inspect(String formula, Options options) {
    return new FitQuestions(
        job(formula, options), fit(formula, options).model(), null, new Workers(0));
  }

  private Design design(String formula, Sites sites) {
    Map<String, List<Design.Column>> parts = new HashMap<>();
    List<Design.Smooth> smooths = new ArrayList<>();
    for (String term : formula.split(" \\+ ", -1)) {
      int open = term.indexOf('(');
      String inner = open < 0 ? term : term.substring(open + 1, term.length() - 1);
      List<Design.Column> columns =
          Arrays.stream(inner.split(",", -1)).map(name -> column(name, sites)).toList();
      String kind = term.substring(0, Math.max(0, open));
      parts.computeIfAbsent(kind, k -> new ArrayList<>()).addAll(columns);
      if (kind.equals("s") || kind.equals("cyclic")) {
        smooths.add(new Design.Smooth(term, columns, 0, kind.equals("s") ? 0 : SEASONS));
      }
    }
    List<Design.Column> targets = parts.getOrDefault("", List.of());
    return new Design(
        sites.rows(),
        targets,
        IntStream.range(0, targets.size()).toArray(),
        targets.stream().map(c -> new Design.TargetTerm(c.name(), List.of(c.name()))).toList(),
        true,
        parts.containsKey("offset") ? parts.get("offset").get(0).values() : null,
        List.of(),
        smooths,
        parts.getOrDefault("var", List.of()),
        parts.get("test"));
  }

  private Design.Column column(String name, Sites sites) {
    int[] pixel = sites.index(0);
    double[] values = new double[sites.rows()];
    Arrays.setAll(
        values,
        row -> {
          int line = pixel[row] / SIDE;
          double t = events.t() == null ? 0 : sites.index(1)[row];
          return value(name, (pixel[row] % SIDE + 0.5) / SIDE, (line + 0.5) / SIDE, t);
        });
    return new Design.Column(
        name, values, name.equals("soil") ? List.of("a", "b", "c") : List.of());
  }

  static double[] coef(FitResult fit) {
    return fit.coefficients().coef();
  }

  static double[] se(FitResult fit) {
    return IntStream.range(0, coef(fit).length).mapToDouble(fit.coefficients()::se).toArray();
  }
}
