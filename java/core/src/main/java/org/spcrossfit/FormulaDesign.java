package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.Formula.Role;
import org.spcrossfit.Formula.Term;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Design.Column;
import org.spcrossfit.internal.model.DesignSource;
import org.spcrossfit.internal.pipeline.UndeclaredGaps;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Limits;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.UserSites;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Workers;

/** Evaluates a formula at sites, as {@code model.matrix} does in R, with treatment contrasts. */
final class FormulaDesign implements DesignSource {
  private final Formula formula;
  private final List<Layer> layers;
  private final int threads;

  /** For scenarios, whose covariates have to be placed afresh. */
  final ModelData data;

  private volatile List<String> warnings;

  /** By factor, the levels that the fit has coefficients for. */
  private final Map<String, List<String>> levelsInUse;

  /** The formula as it stands in one image, or in the only pattern. */
  record InImage(Formula formula, ModelData data, Domain domain) {}

  private FormulaDesign(InImage image, Map<String, List<String>> levelsInUse, Options options) {
    this.formula = image.formula;
    this.data = image.data;
    this.layers = formula.layers();
    this.threads = options.threads();
    this.levelsInUse = levelsInUse;
  }

  /** One for each image. They share their factors' levels. */
  static List<FormulaDesign> of(List<InImage> images, Options options) {
    Map<String, List<String>> levels = new HashMap<>();
    Map<String, Set<String>> declared = new LinkedHashMap<>();
    Map<String, Set<String>> occurring = new HashMap<>();
    Map<String, Boolean> isFactor = new HashMap<>();
    List<FormulaDesign> designs = new ArrayList<>();
    for (InImage image : images) {
      FormulaDesign design = new FormulaDesign(image, levels, options);
      designs.add(design);
      Discretiser cells =
          new Discretiser(image.domain.inSpace(), options, new Workers(options.threads()));
      for (Covariate covariate :
          image.formula.terms().stream()
              .filter(term -> term.role() != Role.SCENARIO)
              .flatMap(term -> term.covariates().stream())
              .distinct()
              .toList()) {
        boolean factor = !covariate.levels.isEmpty();
        if (isFactor.computeIfAbsent(covariate.name(), name -> factor) != factor
            && images.size() > 1) {
          throw input("%s", Finding.MIXED_TYPES.text(List.of(covariate.name())));
        }
        if (factor) {
          declared
              .computeIfAbsent(covariate.name(), name -> new LinkedHashSet<>())
              .addAll(covariate.levels);
          occurring
              .computeIfAbsent(covariate.name(), name -> new HashSet<>())
              .addAll(design.levelsIn(covariate, image.domain, cells));
        }
      }
    }
    declared.forEach(
        (name, all) -> {
          if (occurring.get(name).size() < 2) {
            throw input(
                "The factor %s has fewer than two levels in the window. Leave it out.", name);
          }
          levels.put(name, all.stream().filter(occurring.get(name)::contains).toList());
        });
    return designs;
  }

  /** The design of a fit, on other covariates. */
  FormulaDesign(Formula formula, List<Layer> layers, FormulaDesign fitted) {
    this.formula = formula;
    this.layers = layers;
    this.threads = fitted.threads;
    this.data = fitted.data;
    this.levelsInUse = fitted.levelsInUse;
  }

  List<Layer> layers() {
    return layers;
  }

  @Override
  public List<String> warnings() {
    return warnings == null ? List.of() : warnings;
  }

  Formula formula() {
    return formula;
  }

  /** A map's levels are those in the region, whatever the events, so that all groups share them. */
  private List<String> levelsIn(Covariate factor, Domain domain, Discretiser cells) {
    List<Layer> maps = layers.stream().filter(layer -> !layer.variesInTime()).toList();
    if (factor.inTime || !factor.inSpace || (domain.window() == null && maps.isEmpty())) {
      return factor.levels;
    }
    Sites sites =
        UserSites.of(domain.inSpace(), cells.cells(Double.NaN).sites(), new Workers(threads));
    return Arrays.stream(read(factor, sites, maps))
        .filter(value -> !Double.isNaN(value))
        .mapToInt(value -> code(factor, value))
        .distinct()
        .mapToObj(factor.levels::get)
        .toList();
  }

  @Override
  public Design evaluate(Sites sites) {
    Map<Covariate, Column> known = new HashMap<>();
    Function<Term, List<Column>> inputs =
        term ->
            term.covariates().stream()
                .map(covariate -> known.computeIfAbsent(covariate, c -> column(c, sites)))
                .toList();
    if (warnings == null) {
      warnings =
          formula.covariates().stream()
              .filter(c -> c.layer != null && c.levels.isEmpty())
              .map(Covariate::source)
              .distinct()
              .flatMap(c -> UndeclaredGaps.warnings(c.name(), read(c, sites, layers)).stream())
              .toList();
    }
    List<Term> targetTerms = formula.of(Role.TARGET);
    List<Column> targets = new ArrayList<>();
    List<Column> factors = new ArrayList<>();
    IntStream.Builder termOf = IntStream.builder();
    for (int term = 0; term < targetTerms.size(); term++) {
      List<Column> parts = inputs.apply(targetTerms.get(term));
      Limits.requireColumns(
          targetTerms.get(term).label(),
          targets.size()
              + parts.stream()
                  .mapToDouble(part -> part.isFactor() ? part.levels().size() - 1 : 1)
                  .reduce(1, (a, b) -> a * b),
          sites.rows());
      for (Column column : expand(parts)) {
        targets.add(column);
        termOf.add(term);
      }
      if (parts.size() == 1 && parts.get(0).isFactor()) {
        factors.add(parts.get(0));
      }
    }
    requireDistinct(targets);
    return new Design(
        sites.rows(),
        targets,
        termOf.build().toArray(),
        targetTerms.stream()
            .map(
                term ->
                    new Design.TargetTerm(
                        term.label(), term.covariates().stream().map(Covariate::name).toList()))
            .toList(),
        true,
        formula.of(Role.OFFSET).stream()
            .map(term -> inputs.apply(term).get(0).values())
            .reduce((a, b) -> IntStream.range(0, a.length).mapToDouble(i -> a[i] + b[i]).toArray())
            .orElse(null),
        factors,
        formula.of(Role.SMOOTH).stream()
            .map(
                term ->
                    new Design.Smooth(term.label(), inputs.apply(term), term.k(), term.period()))
            .toList(),
        formula.of(Role.VARIABLE).stream().flatMap(term -> inputs.apply(term).stream()).toList(),
        formula.testFunction() == null
            ? null
            : tests(inputs.apply(formula.of(Role.TEST_INPUT).get(0)), sites.rows()));
  }

  @Override
  public List<Column> covariates(Sites sites) {
    return formula.variables().stream()
        .map(one -> new Column(one.name(), read(one, sites, layers), one.levels))
        .toList();
  }

  @Override
  public Design evaluate(List<Column> table) {
    Map<String, Column> byName =
        table.stream().collect(Collectors.toMap(Column::name, column -> column));
    Formula given =
        formula.remade(
            old ->
                old.name().equals(old.source().name()) ? old.given(byName.get(old.name())) : null);
    return new FormulaDesign(given, List.of(), this)
        .evaluate(new Nowhere(table.get(0).values().length));
  }

  /** The rows of a table, whose covariates have all been given. */
  private record Nowhere(int rows) implements Sites {
    @Override
    public double x(int row) {
      return Double.NaN;
    }

    @Override
    public double y(int row) {
      return Double.NaN;
    }

    @Override
    public double t(int row) {
      return Double.NaN;
    }

    @Override
    public int[] index(int layer) {
      throw new IllegalStateException("A table has no layers");
    }
  }

  private double[] read(Covariate covariate, Sites sites, List<Layer> ofSites) {
    int[] index =
        covariate.layer != null
            ? sites.index(ofSites.indexOf(covariate.layer))
            : covariate.source().positions(sites);
    double[] values = new double[sites.rows()];
    new Workers(threads)
        .ranges(
            values.length,
            (from, to) -> {
              for (int row = from; row < to; row++) {
                values[row] = covariate.reader.at(sites, index, row);
              }
            });
    return values;
  }

  /** A level that the fit did not see is missing. */
  private Column column(Covariate covariate, Sites sites) {
    double[] values = read(covariate, sites, layers);
    int[] recoded = covariate.levels.stream().mapToInt(levelsOf(covariate)::indexOf).toArray();
    for (int row = 0; recoded.length > 0 && row < values.length; row++) {
      int level = Double.isNaN(values[row]) ? -1 : recoded[code(covariate, values[row])];
      values[row] = level < 0 ? Double.NaN : level;
    }
    return named(covariate, values);
  }

  private Column named(Covariate covariate, double[] values) {
    return new Column(covariate.name(), values, levelsOf(covariate));
  }

  private List<String> levelsOf(Covariate covariate) {
    return covariate.levels.isEmpty() ? List.of() : levelsInUse.get(covariate.name());
  }

  private static List<Column> expand(List<Column> parts) {
    return parts.stream()
        .map(FormulaDesign::contrasts)
        .reduce(FormulaDesign::products)
        .orElseThrow();
  }

  private static int code(Covariate factor, double value) {
    if (value != Math.rint(value) || value < 0 || value >= factor.levels.size()) {
      throw input(
          "The factor %s has the value %s, but its codes must be whole numbers from 0 to %d.",
          factor.name(), value, factor.levels.size() - 1);
    }
    return (int) value;
  }

  private static List<Column> contrasts(Column column) {
    if (!column.isFactor()) {
      return List.of(column);
    }
    return IntStream.range(1, column.levels().size())
        .mapToObj(
            level ->
                new Column(
                    column.name() + "[" + column.levels().get(level) + "]",
                    Arrays.stream(column.values())
                        .map(code -> Double.isNaN(code) ? code : code == level ? 1 : 0)
                        .toArray()))
        .toList();
  }

  private static List<Column> products(List<Column> left, List<Column> right) {
    List<Column> products = new ArrayList<>();
    for (Column b : right) {
      for (Column a : left) {
        double[] values = new double[a.values().length];
        Arrays.setAll(values, row -> a.values()[row] * b.values()[row]);
        products.add(new Column(a.name() + ":" + b.name(), values));
      }
    }
    return products;
  }

  private static void requireDistinct(List<Column> targets) {
    Set<String> names = new HashSet<>();
    for (Column target : targets) {
      if (!names.add(target.name())) {
        throw input("Two targets are called %s. Give each its own name.", target.name());
      }
    }
  }

  private List<Column> tests(List<Column> inputs, int rows) {
    List<Column> tests = new ArrayList<>();
    double[] here = new double[inputs.size()];
    for (int row = 0; row < rows; row++) {
      for (int k = 0; k < here.length; k++) {
        here[k] = inputs.get(k).values()[row];
      }
      double[] f = formula.testFunction().at(here);
      while (row == 0 && tests.size() < f.length) {
        tests.add(new Column("test function " + (tests.size() + 1), new double[rows]));
      }
      if (f.length != tests.size()) {
        throw input("The test function must return the same number of values everywhere.");
      }
      for (int j = 0; j < f.length; j++) {
        tests.get(j).values()[row] = f[j];
      }
    }
    return tests;
  }
}
