package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.pipeline.Coefficients;
import org.spcrossfit.internal.pipeline.FitResult;
import org.spcrossfit.internal.pipeline.Inspector;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.support.Workers;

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

  private final Job job;
  private final FitResult result;
  private final Coefficients coefficients;

  Fit(Job job, FitResult result) {
    this.job = job;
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

  /** Tests the named coefficients together. A term's name, such as a factor's, means all of its. */
  public Test wald(String... names) {
    if (names.length == 0) {
      throw input("Name at least one coefficient or term to test.");
    }
    Wald test =
        coefficients.test(Arrays.stream(names).flatMapToInt(this::positions).distinct().toArray());
    return new Test(test.statistic(), test.df(), test.df2(), test.p());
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

  /** The intensity map, NaN outside the region. In space and time, its total over the period. */
  public Raster predict() {
    return predict(Double.NaN);
  }

  /** The intensity map at one time. */
  public Raster predict(double time) {
    Inspector.IntensityMap map = inspector().map(time);
    return new Raster(map.grid(), map.intensity());
  }

  /** The intensity at some places, with times if the model has them; NaN where it is undefined. */
  public double[] predict(Events places) {
    return inspector().at(places.points.x(), places.points.y(), places.points.t());
  }

  /** Each smooth, with a pointwise band at a level such as 0.95. */
  public List<Curve> curves(double level) {
    return inspector().curves(level).curves().stream().map(Curve::new).toList();
  }

  /** Checks of the fit, with residuals smoothed over a twentieth of the region's size. */
  public Diagnostics diagnostics() {
    return diagnostics(Double.NaN);
  }

  /** The same with a Gaussian kernel of standard deviation {@code sigma}. */
  public Diagnostics diagnostics(double sigma) {
    return new Diagnostics(inspector().diagnose(sigma));
  }

  /** Patterns drawn from the fitted intensity and pair correlation. */
  public Draws simulate(int count, long seed) {
    Inspector.Simulated drawn = inspector().simulate(count, seed);
    return new Draws(
        drawn.patterns().stream().map(Events::new).toList(), List.copyOf(drawn.warnings()));
  }

  /** The {@link #summary()}. */
  @Override
  public String toString() {
    return summary();
  }

  /** A new one each time, so that a fit holds no cells and a cancelled call leaves no trace. */
  private Inspector inspector() {
    return new Inspector(job, result.model(), new Workers(job.options().threads()));
  }

  private int position(String name) {
    int position = coefficients.names().indexOf(name);
    if (position < 0) {
      throw input("There is no coefficient %s. The fit has: %s.", name, String.join(", ", names()));
    }
    return position;
  }

  private IntStream positions(String name) {
    List<String> all = names();
    FormulaDesign design = (FormulaDesign) job.design();
    int[] ofTerm =
        design.columnsOf(name).stream().mapToInt(all::indexOf).filter(j -> j >= 0).toArray();
    return ofTerm.length > 0 ? Arrays.stream(ofTerm) : IntStream.of(position(name));
  }
}
