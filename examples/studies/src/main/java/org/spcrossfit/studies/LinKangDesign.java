package org.spcrossfit.studies;

import java.util.List;
import org.spcrossfit.Clusters;
import org.spcrossfit.Covariate;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;

/**
 * Lin and Kang's design: the intensity 400 exp(0.3 y + η(z)) on fields that stay fixed over runs.
 * The nuisance z is a second field, or its product with y; η is 0.3 z or -0.09 z².
 */
record LinKangDesign(Square square, Raster y, Raster z, Raster eta) {
  static final double THETA = 0.3;
  static final Clusters LGCP = Clusters.lgcp(0.2, 0.2);

  private static final double FIELD_SCALE = 0.05;

  /** Two fields on [0, 2]²: the authors' own if their file was given, and otherwise simulated. */
  static List<Raster> fields(Runner runner) {
    if (runner.fields().isEmpty()) {
      var fields = new Square(2).fields(FIELD_SCALE);
      return List.of(fields.draw(runner.seed("fields"), 0), fields.draw(runner.seed("fields"), 1));
    }
    List<Csv.Row> rows = Csv.read(runner.fields().get());
    return List.of(
        Raster.fromCentres(column(rows, "x"), column(rows, "y"), column(rows, "field1")),
        Raster.fromCentres(column(rows, "x"), column(rows, "y"), column(rows, "field2")));
  }

  private static double[] column(List<Csv.Row> rows, String name) {
    return rows.stream().mapToDouble(row -> row.number(name)).toArray();
  }

  static LinKangDesign of(List<Raster> fields, int side, boolean dependent, boolean quadratic) {
    Square square = new Square(side);
    Raster y = square.raster(fields.get(0)::at);
    Raster z = square.combine(y, fields.get(1), (a, b) -> dependent ? a * b : b);
    Raster eta = square.combine(y, z, (a, b) -> quadratic ? -0.09 * b * b : 0.3 * b);
    return new LinKangDesign(square, y, z, eta);
  }

  Simulation simulation(Clusters clusters) {
    Raster intensity = square.combine(y, eta, (a, b) -> 400 * Math.exp(THETA * a + b));
    return Simulation.of(square.region(), intensity).clusters(clusters);
  }

  /** The target y with "semi" s(z), "para" a linear z, or "oracle" the true η as an offset. */
  Model model(String kind) {
    Model model = Model.in(square.region()).target(Covariate.raster("target", y));
    return switch (kind) {
      case "semi" -> model.smooth(Covariate.raster("z", z));
      case "para" -> model.target(Covariate.raster("z", z));
      case "oracle" -> model.offset(Covariate.raster("eta", eta));
      default -> throw new IllegalArgumentException(kind);
    };
  }
}
