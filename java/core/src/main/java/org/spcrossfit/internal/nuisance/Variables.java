package org.spcrossfit.internal.nuisance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.TypeRows;

/** The nuisance variables of a design, each once, by name. */
public final class Variables implements Function<String, double[]> {
  /** The variable that is 1 on the time margin, which has its own constant. No formula names it. */
  static final String TIME_MARGIN = "";

  /** The variable that holds a row's type. No formula names it. */
  static final String TYPE = "\ttype";

  private final int types;
  private final Map<String, Design.Column> columns = new LinkedHashMap<>();
  private final Map<String, Double> periods = new LinkedHashMap<>();
  private final int rows;
  private final int spaceRows;

  /** For rows that are not in margins, with so many for each of the design's. */
  public Variables(Design design, int types) {
    this(design, design.rows(), types);
  }

  public Variables(Design design, Quadrature quadrature) {
    this(design, quadrature.spaceRows(), quadrature.types());
  }

  private Variables(Design design, int spaceRows, int types) {
    this.types = types;
    this.rows = design.rows();
    this.spaceRows = spaceRows;
    for (Design.Smooth smooth : design.smooths()) {
      smooth.columns().forEach(column -> columns.putIfAbsent(column.name(), column));
      if (smooth.period() > 0) {
        periods.put(cyclicVariable(smooth), smooth.period());
      }
    }
  }

  /** A term's period belongs to its last variable, as in s(x, y, t, period = 365.25). */
  static String cyclicVariable(Design.Smooth smooth) {
    return smooth.columns().get(smooth.columns().size() - 1).name();
  }

  /** On the design's rows. {@link #apply} gives them on the solver's. */
  public List<Design.Column> all() {
    return List.copyOf(columns.values());
  }

  public Design.Column column(String name) {
    return columns.get(name);
  }

  /** 0 unless some term is cyclic in the variable. */
  double period(String name) {
    return periods.getOrDefault(name, 0.0);
  }

  @Override
  public double[] apply(String name) {
    if (name.equals(TIME_MARGIN)) {
      double[] indicator = new double[rows];
      Arrays.fill(indicator, spaceRows, rows, 1);
      return indicator;
    }
    if (name.equals(TYPE)) {
      return IntStream.range(0, rows * types).mapToDouble(row -> row % types).toArray();
    }
    double[] values = columns.get(name).values();
    return types == 1 ? values : TypeRows.repeated(values, types);
  }

  /** What a user's learner sees on each row: the variables, and the type if there is a choice. */
  public double[][] features() {
    List<Design.Column> seen = new ArrayList<>();
    columns.forEach(
        (name, column) -> seen.add(new Design.Column(name, apply(name), column.levels())));
    return RowRegression.features(seen, types, types > 2 ? apply(TYPE) : null);
  }
}
