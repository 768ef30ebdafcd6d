package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.answers.Answers;
import org.spcrossfit.internal.answers.Report;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.pipeline.Coefficients;
import org.spcrossfit.internal.pipeline.FitQuestions;
import org.spcrossfit.internal.pipeline.FitResult;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.pipeline.Study;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;
import org.spcrossfit.internal.time.Clock;
import org.spcrossfit.internal.time.TimeText;
import org.spcrossfit.internal.time.Times;

/** A fitted model. Arrays over coefficients are in the order of {@link #names()}. */
public final class Fit {
  /** A confidence interval. */
  public record Interval(double lower, double upper) {
    /** Whether it holds a value. */
    public boolean contains(double value) {
      return lower <= value && value <= upper;
    }
  }

  /**
   * A Wald test that some coefficients are all 0.
   *
   * @param statistic the chi-square, on {@code df} degrees of freedom
   * @param df2 those of the covariance's estimate, infinite if it is taken as known
   */
  public record Test(double statistic, int df, double df2, double p) {}

  /** Simulated patterns, and any way in which they only approximate the model. */
  public record Draws(List<Events> patterns, List<String> warnings) {}

  /**
   * One row of the scheme that stood for the integral.
   *
   * @param t NaN for a spatial pattern
   * @param count the events on it
   * @param rho the intensity of random dummy points; NaN if there are none
   */
  public record QuadraturePoint(
      double x, double y, double t, double weight, int count, double rho) {}

  private final Job job;
  private final FitResult result;
  private final Coefficients coefficients;

  /** The job that predictions use, which may have other covariates. */
  private final Job scenario;

  /** The image and the type that maps are for; each is null until it is chosen. */
  private final String image;

  private final String type;

  /** Makes the job again, with more covariates beside its own. */
  private final Function<List<Covariate>, Job> withScenario;

  Fit(Job job, FitResult result, Function<List<Covariate>, Job> withScenario) {
    this(job, result, withScenario, job, null, null);
  }

  private Fit(
      Job job,
      FitResult result,
      Function<List<Covariate>, Job> withScenario,
      Job scenario,
      String image,
      String type) {
    this.withScenario = withScenario;
    this.image = image;
    this.type = type;
    this.job = job;
    this.scenario = scenario;
    this.result = result;
    this.coefficients = result.coefficients();
  }

  /** The coefficients' names. */
  public List<String> names() {
    return List.copyOf(coefficients.names());
  }

  /** All estimates. */
  public double[] coef() {
    return coefficients.coef().clone();
  }

  /** One estimate. */
  public double coef(String name) {
    return coefficients.coef()[position(name)];
  }

  /** A standard error, which allows for clustering. */
  public double se(String name) {
    return coefficients.se(position(name));
  }

  /** The estimates' covariance matrix. */
  public double[][] vcov() {
    return Arrays.stream(coefficients.vcov()).map(double[]::clone).toArray(double[][]::new);
  }

  /** The degrees of freedom of a coefficient's interval; infinite for a normal one. */
  public double df(String name) {
    return coefficients.df()[position(name)];
  }

  /** A two-sided interval at a level such as 0.95. */
  public Interval confint(String name, double level) {
    double[] limits = coefficients.interval(position(name), level);
    return new Interval(limits[0], limits[1]);
  }

  /**
   * Tests the named coefficients together. A term's name, such as a factor's, means all of its, for
   * every type.
   */
  public Test wald(String... names) {
    return test(coefficients.test(List.of(names), result.termOf()));
  }

  /** The test for dropping each term, but for those that an interaction holds. */
  public Map<String, Test> drop1() {
    Map<String, Test> tests = new LinkedHashMap<>();
    result.tests().stream()
        .filter(Coefficients.TermTest::droppable)
        .forEach(one -> tests.put(one.term(), test(one.wald())));
    return Collections.unmodifiableMap(tests);
  }

  /** The standard deviation of an estimate between repeated splits; NaN with one split. */
  public double splitSd(String name) {
    return result.splitSd()[position(name)];
  }

  /** The share of an estimate's variance that is due to random dummy points. */
  public double dummyShare(String name) {
    int position = position(name);
    return coefficients.dummyShare() == null ? 0 : coefficients.dummyShare()[position];
  }

  /**
   * The pair correlation. The standard errors rest on it if it was named or given. Under "auto" it
   * only describes the clusters, and they rest on {@link Diagnostics#scales()}.
   */
  public Clusters clusters() {
    return new Clusters(result.model().clusters());
  }

  /** How many events were used. */
  public int events() {
    return result.events();
  }

  /** The Poisson log-likelihood at the fit, which is only a composite one under clustering. */
  public double logLikelihood() {
    return result.logLikelihood();
  }

  /** What was dropped or is suspect. Nothing is printed or logged, so read these. */
  public List<String> warnings() {
    return result.summary().warnings();
  }

  /** Choices that were made for the user. */
  public List<String> notes() {
    return result.summary().notes();
  }

  /** The model, its coefficient table, and its notes and warnings. */
  public String summary() {
    int width = names().stream().mapToInt(String::length).max().orElse(0) + 1;
    String label = "%-" + width + "s";
    List<String> lines = new ArrayList<>(result.summary().header());
    lines.add("");
    lines.add(
        String.format(label + "%13s%13s%13s%13s%11s", "", "Estimate", "SE", "2.5%", "97.5%", "p"));
    for (String name : names()) {
      Interval interval = confint(name, 0.95);
      lines.add(
          String.format(
              Locale.ROOT,
              label + "%13.5g%13.5g%13.5g%13.5g%11.3g",
              name,
              coef(name),
              se(name),
              interval.lower(),
              interval.upper(),
              coefficients.test(position(name)).p()));
    }
    lines.add("");
    lines.addAll(result.summary().footer());
    return String.join("\n", lines).stripTrailing();
  }

  /**
   * The intensity map, NaN outside the region. In space and time, its total over the period. With
   * controls it is the relative risk: the type's intensity over theirs, in the middle of any
   * period.
   */
  public Raster predict() {
    return predict(Double.NaN);
  }

  /** The intensity map at one time. */
  public Raster predict(double time) {
    FitQuestions.IntensityMap map = questions(scenario).map(time);
    return new Raster(map.grid(), map.intensity());
  }

  /** The intensity map on a date, or at a date-time. */
  public Raster predict(Temporal time) {
    return predict(instants(TimeText.of(List.of(time), "time", false))[0]);
  }

  /**
   * The map on the pixels of a {@link Covariate#onDemand} raster, in bands from north to south, so
   * that it can be written without being held. Any other fit's map comes as one band. {@code time}
   * is NaN for a spatial pattern.
   */
  public void predictByBands(double time, Consumer<Raster> bands) {
    FitQuestions questions = questions(scenario);
    if (!questions.hasFinerMap()) {
      bands.accept(predict(time));
      return;
    }
    questions.mapByBands(
        time,
        (grid, firstRow, values) ->
            bands.accept(
                Raster.of(
                    grid.x0(),
                    grid.box()[3] - firstRow * grid.dy(),
                    grid.dx(),
                    -grid.dy(),
                    grid.nx(),
                    values.length / grid.nx(),
                    values)));
  }

  /** The intensity at some places, with times if the model has them; NaN where it is undefined. */
  public double[] predict(Events places) {
    return predict(places, Map.of());
  }

  /**
   * The same where some covariates, by name, take a given value at each place. A factor's values
   * are its codes.
   */
  public double[] predict(Events places, Map<String, double[]> values) {
    values.forEach(
        (name, column) -> {
          if (column.length != places.size()) {
            throw input(
                "There are %,d places but %,d values of %s.", places.size(), column.length, name);
          }
        });
    Job given = values.isEmpty() ? scenario : Scenario.withValues(scenario, values);
    double[] t = places.times == null ? places.points.t() : instants(places.times);
    return questions(given)
        .at(places.size(), places.points.x(), places.points.y(), places.system, t, values.keySet());
  }

  /**
   * This fit, with its predictions made as if the covariates of the same names were these. Its
   * estimates and checks stay its own.
   */
  public Fit under(Covariate... replacements) {
    return new Fit(
        job,
        result,
        withScenario,
        Scenario.replacing(scenario, List.of(replacements)),
        image,
        type);
  }

  /** This fit, with its predictions, quadrature points and diagnostics for one of its images. */
  public Fit image(String name) {
    return new Fit(job, result, withScenario, inImage(name), name, type);
  }

  /**
   * This fit, with its predictions and residuals for one of the types that it compares with the
   * controls.
   */
  public Fit type(String name) {
    return new Fit(
        job, result, withScenario, scenario, image, Objects.requireNonNull(name, "name"));
  }

  private Job inImage(String name) {
    if (name == null) {
      return job;
    }
    Study one = job.study().only(name);
    return job.about(one, ((ImagesDesign) job.design()).images().get(one.images().get(0).number()));
  }

  /** The pixels, quadrature points or dummy points that the fit used. */
  public List<QuadraturePoint> quadraturePoints() {
    FitQuestions.SchemeRows rows = questions().nodes();
    return IntStream.range(0, rows.x().length)
        .mapToObj(
            i ->
                new QuadraturePoint(
                    rows.x()[i],
                    rows.y()[i],
                    rows.t() == null ? Double.NaN : rows.t()[i],
                    rows.weight()[i],
                    rows.count()[i],
                    rows.rho() == null ? Double.NaN : rows.rho()[i]))
        .toList();
  }

  /** Each smooth, with a pointwise band at a level such as 0.95. */
  public List<Curve> curves(double level) {
    return questions(job).curves(level).curves().stream().map(Curve::new).toList();
  }

  /** Checks of the fit, with residuals smoothed over a twentieth of the region's size. */
  public Diagnostics diagnostics() {
    return diagnostics(Double.NaN);
  }

  /** The same with a Gaussian kernel of standard deviation {@code sigma}. */
  public Diagnostics diagnostics(double sigma) {
    return new Diagnostics(questions().diagnose(sigma));
  }

  /** Patterns drawn from the fitted intensity and pair correlation. */
  public Draws simulate(int count, long seed) {
    FitQuestions.Simulated drawn = questions().simulate(count, seed);
    return new Draws(
        drawn.patterns().stream()
            .map(points -> new Events(points, null, clock(), new Remarks()))
            .toList(),
        List.copyOf(drawn.warnings()));
  }

  /**
   * The rate ratio over a covariate's range, against its median or its first level, with 95%
   * intervals.
   */
  public Answer doseResponse(String covariate) {
    return doseResponse(covariate, null, Map.of(), 0.95);
  }

  /**
   * The same with choices. The columns are any modifiers, and then value, ratio, lower, upper,
   * band_lower, band_upper, events and share.
   *
   * @param reference a number or a level, or null
   * @param at the numbers or levels at which to show the covariate or its modifiers, by name
   */
  public Answer doseResponse(
      String covariate, Object reference, Map<String, List<?>> at, double level) {
    Map<String, List<Object>> values = new LinkedHashMap<>();
    at.forEach((name, given) -> values.put(name, List.copyOf(given)));
    return new Answer(answers().doseResponse(covariate, reference, values, level), Report.MAIN);
  }

  /**
   * The events that are expected if the targets of the same names were these, with 95% intervals.
   */
  public Answer whatIf(Covariate... replacements) {
    return whatIf(List.of(replacements), null, 0.95);
  }

  /**
   * The same for each of some regions. The columns are region, expected, scenario, difference,
   * ratio, lower, upper, difference_lower and difference_upper.
   *
   * @param regions a factor, or a covariate of whole numbers, whose values name them; null for the
   *     whole window
   */
  public Answer whatIf(List<Covariate> replacements, Covariate regions, double level) {
    Map<String, String> names = new LinkedHashMap<>();
    replacements.forEach(one -> names.put(one.name(), Scenario.name(one)));
    Job joint =
        withScenario.apply(
            Stream.concat(replacements.stream(), Stream.ofNullable(regions)).toList());
    return new Answer(
        answers().whatIf(joint, names, regions == null ? null : Scenario.name(regions), level),
        Report.MAIN);
  }

  /** The evidence on unmeasured confounding, with intervals at a level such as 0.95. */
  public Confounding confounding(double level) {
    return new Confounding(answers().confounding(level));
  }

  /**
   * Tests {@code count} made-up maps that are as smooth as each target. The columns are term,
   * false_rate, p, model_p and n. A placebo is a finding if its interval at {@code level}, such as
   * 0.95, leaves out 0.
   */
  public Answer placebo(int count, long seed, double level) {
    return new Answer(answers().placebo(count, seed, level), Report.MAIN);
  }

  private Answers answers() {
    return new Answers(new SavedFit(job, result.model(), coefficients, new Workers(0)));
  }

  /** The {@link #summary()}. */
  @Override
  public String toString() {
    return summary();
  }

  private FitQuestions questions() {
    return questions(inImage(image));
  }

  /** New each time, so that a fit holds no cells and a cancelled call leaves no trace. */
  private FitQuestions questions(Job data) {
    return new FitQuestions(data, result.model(), type, new Workers(job.options().threads()));
  }

  private Clock clock() {
    return job.domain().period() == null ? Clock.NUMBERS : job.domain().period().clock();
  }

  /** A model with no time refuses whatever it is given, so any numbers will do. */
  private double[] instants(Times times) {
    return job.domain().period() == null
        ? new double[times.size()]
        : clock().instants(times, "the locations", new Remarks());
  }

  private int position(String name) {
    int position = coefficients.names().indexOf(name);
    if (position < 0) {
      throw input("There is no coefficient %s. The fit has: %s.", name, String.join(", ", names()));
    }
    return position;
  }

  private static Test test(Wald test) {
    return new Test(test.statistic(), test.df(), test.df2(), test.p());
  }
}
