package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Workers;

/** The kernel learner: a locally constant likelihood in all nuisance variables jointly, on bins. */
public final class KernelSmoother implements Smoother {
  /** The usual and the greatest number of nodes along each of one, two or three axes. */
  private static final int[] NODES = {256, 64, 28};

  private static final int[] MOST_NODES = {4096, 256, 48};
  private static final double NODES_PER_DEVIATION = 4;
  private static final int PATIENT_ROUNDS = 8;

  private final Likelihood likelihood;
  private final Learner.Kernel learner;
  private final Smoother pilot;
  private final Basis bins;
  private final List<BinAxis> axes;
  private final boolean exponential;

  /** η's for each axis, and then ν's. */
  private final double[] bandwidth;

  private double[] anchor;
  private BasisCurve curve;

  /** Fits all events, starting from a spline fit. */
  public KernelSmoother(
      Likelihood likelihood,
      Variables variables,
      RowSubsample subsample,
      Learner.Kernel learner,
      Smoother pilot,
      Workers workers) {
    this.likelihood = likelihood;
    this.learner = learner;
    this.pilot = pilot;
    int rows = likelihood.quadrature().rows();
    bins =
        new Basis(
            List.of(term(variables, subsample).forTypes(likelihood.quadrature().types())),
            variables,
            rows,
            workers);
    axes = KernelSystem.axes(bins);
    anchor = pilot.anchor();
    exponential = likelihood.link().logLinear() || linearInExponential(pilot.curve(), workers);
    bandwidth = learner.bandwidth().isEmpty() ? crossValidated(workers) : given(axes.size());
    curve = curve(likelihood.all(), workers);
    // Each tangent leads to a θ nearer the profile's maximum, where the next one is taken.
    for (int round = 1; ; round++) {
      Scoring.Solution next = Profile.whole(likelihood, anchor, curve).maximise(1e-5, workers);
      double[] step = Matrices.plus(next.x(), -1, anchor);
      // The second stage still takes the last step, so a floor that flickers need not settle.
      double tolerance = round < PATIENT_ROUNDS ? 1e-4 : 0.25;
      if (Matrices.dot(step, Matrices.times(next.local().information(), step)) < tolerance) {
        break;
      }
      if (round >= likelihood.maxIterations()) {
        throw Scoring.outOfSteps(round);
      }
      anchor = next.x();
      curve = curve(likelihood.all(), workers);
    }
  }

  private double[] given(int dimensions) {
    List<Double> given = learner.bandwidth();
    if (given.size() != 1 && given.size() != dimensions) {
      throw input(
          "There are %d bandwidths for %d nuisance variables. Give one, or one for each.",
          given.size(), dimensions);
    }
    double[] values = new double[2 * dimensions];
    Arrays.setAll(values, d -> given.get(d % given.size()));
    return values;
  }

  private SmoothTerm term(Variables variables, RowSubsample subsample) {
    List<Design.Column> columns = variables.all();
    int dimensions = columns.size();
    if (dimensions > NODES.length || columns.stream().anyMatch(Design.Column::isFactor)) {
      throw input(
          "The kernel learner takes one to three numeric nuisance variables and no factor. Use the"
              + " spline learner or a machine-learning one.");
    }
    List<BasisAxis> made = new ArrayList<>();
    for (int d = 0; d < dimensions; d++) {
      String name = columns.get(d).name();
      double[] range = subsample.range(columns.get(d).values());
      double period = variables.period(name);
      double span = period > 0 ? period : range[1] - range[0];
      double nodes = NODES[dimensions - 1];
      if (!learner.bandwidth().isEmpty()) {
        double deviation = given(dimensions)[d] / KernelWindow.unitBandwidth(learner);
        int most = MOST_NODES[dimensions - 1];
        if (span / deviation > most) {
          throw input(
              "The bandwidth %s is too small for %s, which spans %.4g. Give one above %.3g.",
              given(dimensions)[d], name, span, span / most * KernelWindow.unitBandwidth(learner));
        }
        nodes = Math.max(nodes, Math.min(most, NODES_PER_DEVIATION * span / deviation));
      }
      made.add(new BinAxis(range[0], range[0] + span, (int) nodes, period > 0));
    }
    List<String> names = columns.stream().map(Design.Column::name).toList();
    return new SmoothTerm("s(" + String.join(", ", names) + ")", names, made);
  }

  /** Whether ∂λ/∂η grows like exp η rather than staying level. */
  private boolean linearInExponential(NuisanceCurve level, Workers workers) {
    double step = 0.01;
    double[] growth = new double[2];
    for (int s = 0; s < 2; s++) {
      double shift = s * step;
      NuisanceCurve shifted =
          block -> {
            level.level(block);
            Arrays.setAll(block.eta, i -> block.eta[i] + shift);
          };
      growth[s] =
          likelihood.intensity()
              .sum(
                  anchor,
                  shifted,
                  1,
                  workers,
                  (block, sums) -> {
                    likelihood.poissonScore(likelihood.all(), block);
                    sums[0] += block.dot(block.information, block.dEta);
                  })[0];
    }
    return Math.abs(Math.log(growth[1] / growth[0]) / step - 1) < 0.5;
  }

  private double[] crossValidated(Workers workers) {
    Sample all = likelihood.all();
    NuisanceCurve start = pilot.curve();
    KernelSums linear = KernelSums.of(likelihood, all, anchor, start, bins, false, workers);
    KernelSums rate = KernelSums.of(likelihood, all, anchor, start, bins, exponential, workers);
    NuisanceCurve direction =
        new BasisCurve(
            pilot.curve().basis(),
            pilot.curve().coefficients(),
            pilot.linearise(anchor, start, workers).direction());
    return new Bandwidth(axes, learner, rate, linear, exponential)
        .choose(
            Bandwidth.targetVariance(likelihood, anchor, direction, workers),
            likelihood.quadrature().events().size(),
            workers);
  }

  /** Where the kernel sees no event, the rate stops at 1% of the mean or a tenth of an event. */
  static double[] floor(LocalRatio ratio, KernelSums sums) {
    double mean = Arrays.stream(sums.events()).sum() / Arrays.stream(sums.denominator()).sum();
    return Arrays.stream(ratio.denominator())
        .map(exposure -> exposure > 0 ? Math.min(0.01 * mean, 0.1 / exposure) : 0.01 * mean)
        .toArray();
  }

  /**
   * The local score is weighted as at the spline fit. Iterating those weights would gain nothing in
   * the limit, and makes the solution oscillate where events are sparse.
   */
  @Override
  public BasisCurve curve(Sample sample, Workers workers) {
    NuisanceCurve start = pilot.curve().anchoredAt(pilot.anchor(), anchor);
    KernelSums sums = KernelSums.of(likelihood, sample, anchor, start, bins, exponential, workers);
    double[] counts = exponential ? sums.numerator() : null;
    LocalRatio ratio = new LocalRatio(axes, learner, bandwidth, sums.denominator(), counts);
    double[] level = ratio.of(sums.numerator());
    if (exponential) {
      double[] floor = floor(ratio, sums);
      if (!likelihood.link().logLinear()) {
        // Other terms can explain every event in reach, and a tangent at η = -∞ would be useless.
        double[] spline = ratio.of(sums.information());
        Arrays.setAll(floor, g -> Math.max(floor[g], spline[g] / 4));
      }
      Arrays.setAll(level, g -> Math.log(Math.max(level[g], floor[g])));
    }
    BasisCurve profile = new BasisCurve(bins, level, KernelSystem.slopes(ratio, sums));
    // That slope is the closed form's own. Otherwise ν must be weighted as the fitted curve is.
    return likelihood.link().logLinear() && !learner.bandwidth().isEmpty() && bins.types() <= 2
        ? profile
        : new BasisCurve(bins, level, linearise(anchor, profile, workers).direction());
  }

  @Override
  public double[] anchor() {
    return anchor;
  }

  @Override
  public BasisCurve curve() {
    return curve;
  }

  /** η's bandwidth along each axis. */
  @Override
  public double[] bandwidth() {
    return Arrays.copyOf(bandwidth, axes.size());
  }

  @Override
  public double[] smoothing() {
    return bandwidth;
  }

  @Override
  public Linearised linearise(double[] theta, NuisanceCurve fitted, Workers workers) {
    return new KernelSystem(likelihood, theta, fitted, bins, learner, bandwidth, workers);
  }
}
