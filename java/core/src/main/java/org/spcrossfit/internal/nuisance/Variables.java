package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Quadrature;

/** The nuisance variables of a design, each once, by name. */
public final class Variables implements Function<String, double[]> {
  /** The variable that is 1 on the time margin, which has its own constant. No formula names it. */
  static final String TIME_MARGIN = "";

  private final Map<String, Design.Column> columns = new LinkedHashMap<>();
  private final Map<String, Double> periods = new LinkedHashMap<>();
  private final int rows;
  private final int spaceRows;

  /** For rows that are not in margins. */
  public Variables(Design design) {
    this(design, design.rows());
  }

  public Variables(Design design, Quadrature quadrature) {
    this(design, quadrature.spaceRows());
  }

  private Variables(Design design, int spaceRows) {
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
    return columns.get(name).values();
  }
}
