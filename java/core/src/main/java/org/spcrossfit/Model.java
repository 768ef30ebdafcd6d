package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.spcrossfit.Formula.Role;
import org.spcrossfit.Formula.Term;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.pipeline.Fitter;
import org.spcrossfit.internal.pipeline.GroupFits;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;
import org.spcrossfit.internal.time.Clock;
import org.spcrossfit.internal.time.TimeText;
import org.spcrossfit.internal.time.Times;

/**
 * A model of the intensity, log λ = offset + targets + smooths, which can be fitted to any number
 * of patterns. Each method returns a changed copy.
 *
 * <pre>{@code
 * Fit fit = Model.in(region).target(elev).smooth(grad).fit(trees);
 * }</pre>
 *
 * <p>Without smooths it is the parametric model, and has the coefficient {@code (Intercept)}.
 */
public final class Model implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Region region;

  /** Null for a spatial pattern. */
  private final Times period;

  private final Nodes nodes;
  private final Formula formula;
  private final Options options;
  private final StudyPlan plan;

  private Model(
      Region region, Times period, Nodes nodes, Formula formula, Options options, StudyPlan plan) {
    this.plan = plan;
    this.region = region;
    this.period = period;
    this.nodes = nodes;
    this.formula = formula;
    this.options = options;
  }

  /** A model with no terms yet, on a study region. */
  public static Model in(Region region) {
    return empty(Objects.requireNonNull(region, "region"));
  }

  /**
   * A model with no terms yet, whose region is the union of its first polygons, or else where all
   * of its rasters have values.
   */
  public static Model onRasters() {
    return empty(null);
  }

  private static Model empty(Region region) {
    return new Model(
        region, null, null, new Formula(List.of(), null), Options.defaults(), StudyPlan.NONE);
  }

  /**
   * Adds a term to be estimated. A factor gives {@code name[level]} for each level but the first.
   */
  public Model target(Covariate covariate) {
    return plus(Role.TARGET, 0, 0, covariate);
  }

  /** Adds the target {@code a:b}, their product. Add each as a target too, as {@code a*b} does. */
  public Model interaction(Covariate a, Covariate b) {
    return plus(Role.TARGET, 0, 0, a, b);
  }

  /** Adds an unknown function of one covariate, which may be a factor, or of several jointly. */
  public Model smooth(Covariate... covariates) {
    return plus(Role.SMOOTH, 0, 0, covariates);
  }

  /** The same with {@code k} knots along each covariate. */
  public Model smooth(int k, Covariate... covariates) {
    return plus(Role.SMOOTH, ((Learner.Spline) Learner.spline(k)).k(), 0, covariates);
  }

  /** Adds an unknown function that repeats itself after {@code length}, such as the season. */
  public Model cyclic(Covariate covariate, double length) {
    if (!(length > 0 && Double.isFinite(length))) {
      throw input("A cycle's length must be a positive number, but is %s.", length);
    }
    return plus(Role.SMOOTH, 0, length, covariate);
  }

  /** Adds a known part of log λ: the logarithm of a baseline such as population. */
  public Model offset(Covariate logBaseline) {
    return plus(Role.OFFSET, 0, 0, logBaseline);
  }

  /** Lets a general model ({@link Options#intensity(String)}) read a covariate by its name. */
  public Model variable(Covariate covariate) {
    return plus(Role.VARIABLE, 0, 0, covariate);
  }

  /** Solves the estimating equation of a test function of {@code inputs}. */
  public Model testFunction(TestFunction function, Covariate... inputs) {
    Formula tested = formula.testing(Objects.requireNonNull(function, "function"), List.of(inputs));
    return new Model(region, period, nodes, tested, options, plan);
  }

  /** Sets the observed time interval, with both ends, which events with times need. */
  public Model period(double start, double end) {
    return new Model(region, Times.numbers(start, end), nodes, formula, options, plan);
  }

  /**
   * The same for events with dates. An end that is a date includes its day, in the events' time
   * zone.
   */
  public Model period(Temporal start, Temporal end) {
    return new Model(
        region,
        TimeText.of(Arrays.asList(start, end), "period", false),
        nodes,
        formula,
        options,
        plan);
  }

  /** Sets the dummy points of {@code approx("quadrature")}, in place of its lattice. */
  public Model dummies(Events points) {
    Nodes own = new Nodes(points.points.x(), points.points.y(), null, null);
    return new Model(region, period, own, formula, options, plan);
  }

  /**
   * Compares each type of event with the controls, so that the baseline which they share cancels.
   * It needs no region.
   *
   * @param column that of the events which holds their types
   * @param type the controls'
   */
  public Model controls(String column, String type) {
    return with(
        new StudyPlan(
            Objects.requireNonNull(column, "column"),
            Objects.requireNonNull(type, "type"),
            plan.imageColumn(),
            plan.images(),
            plan.unit()));
  }

  /**
   * Fits many patterns in one model, with the variance between them.
   *
   * @param column that of the events which names each one's image
   * @param images all of them, empty ones too; or none, if they have nothing of their own
   */
  public Model images(String column, List<Image> images) {
    return with(
        new StudyPlan(
            plan.typeColumn(),
            plan.controls(),
            Objects.requireNonNull(column, "column"),
            List.copyOf(images),
            plan.unit()));
  }

  /**
   * Names the independent units, such as patients: a level of each image, or a column of the
   * events.
   */
  public Model unit(String name) {
    return with(
        new StudyPlan(
            plan.typeColumn(),
            plan.controls(),
            plan.imageColumn(),
            plan.images(),
            Objects.requireNonNull(name, "name")));
  }

  /** The names of the events' columns that this model may read. */
  public Set<String> columns() {
    return Stream.concat(
            Stream.of(plan.typeColumn(), plan.imageColumn(), plan.unit()),
            formula.covariates().stream()
                .map(Covariate::source)
                .filter(Covariate::isPlaceholder)
                .map(Covariate::name))
        .filter(Objects::nonNull)
        .collect(Collectors.toUnmodifiableSet());
  }

  private Model with(StudyPlan other) {
    return new Model(region, period, nodes, formula, options, other);
  }

  /** Replaces all options. */
  public Model options(Options value) {
    return new Model(
        region, period, nodes, formula, Objects.requireNonNull(value, "options"), plan);
  }

  /** The options in use. */
  public Options options() {
    return options;
  }

  /** Fits one pattern, or its replicates. */
  public Fit fit(Events events) {
    Job job = job(events);
    return new Fit(job, Fitter.fit(job, new Workers(options.threads())), more -> job(events, more));
  }

  /**
   * Fits each group of events as if alone, in parallel, and clips the region only once. A group
   * that fails does not stop the others.
   *
   * @param groups each event's group, such as its species. An event with null is dropped, with a
   *     warning.
   */
  public Groups fitByGroup(Events events, List<String> groups) {
    List<String> names = groups.stream().filter(Objects::nonNull).distinct().sorted().toList();
    Map<String, Integer> numbers = new HashMap<>();
    names.forEach(name -> numbers.put(name, numbers.size()));
    int[] group = groups.stream().mapToInt(name -> numbers.getOrDefault(name, -1)).toArray();
    Job job = job(events);
    return new Groups(
        job,
        group,
        GroupFits.fit(job, group, names, new Workers(options.threads())),
        more -> job(events, more));
  }

  /** The formula, as R would write it. */
  @Override
  public String toString() {
    return formula.text();
  }

  private Model plus(Role role, int k, double cycle, Covariate... covariates) {
    if (covariates.length == 0) {
      throw input("A smooth needs at least one covariate.");
    }
    if (!covariates[0].levels.isEmpty() && (role == Role.OFFSET || cycle > 0)) {
      throw input("%s is a factor, so it cannot be an offset or a cycle.", covariates[0].name());
    }
    Term term = new Term(role, List.of(covariates), k, cycle);
    return new Model(region, period, nodes, formula.plus(term), options, plan);
  }

  /** With the covariates of a scenario beside the model's own. */
  private Job job(Events events, List<Covariate> scenario) {
    Model joint = this;
    for (Covariate covariate : scenario) {
      joint = joint.plus(Role.SCENARIO, 0, 0, covariate);
    }
    return joint.job(events);
  }

  private Job job(Events events) {
    Remarks remarks = new Remarks();
    remarks.addAll(events.remarks);
    Clock clock = events.clock;
    Period observed = null;
    if (period != null) {
      double[] ends = period.numeric() ? period.value() : clock.period(period, remarks);
      observed = new Period(ends[0], ends[1], clock);
    } else if (clock.dated()) {
      double[] ends = clock.periodOf(events.points.t(), remarks);
      observed = new Period(ends[0], ends[1], clock);
    }
    boolean timed = observed != null;
    return plan.job(
        formula,
        new ModelData(events, region, observed, nodes),
        options,
        covariate -> timed ? covariate.on(clock, remarks) : null,
        remarks);
  }
}
