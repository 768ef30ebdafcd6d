package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.internal.model.Curve;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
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

  private final Likelihood likelihood;
  private final Learner.Kernel learner;
  private final Basis bins;
  private final List<BinAxis> axes;
  private final boolean exponential;
  private final double[] bandwidth;
  private double[] anchor;
  private BasisCurve curve;

  /** Fits all events, starting from a spline fit. */
  public KernelSmoother(
      Likelihood likelihood,
      Variables variables,
      Probe probe,
      Learner.Kernel learner,
      Smoother pilot,
      Workers workers) {
    this.likelihood = likelihood;
    this.learner = learner;
    int rows = likelihood.quadrature().rows();
    bins = new Basis(List.of(term(variables, probe)), variables, rows, workers);
    axes = KernelSystem.axes(bins);
    anchor = pilot.anchor();
    exponential = likelihood.link().logLinear() || linearInExponential(pilot.curve(), workers);
    bandwidth = learner.bandwidth().isEmpty() ? crossValidated(pilot, workers) : given(axes.size());
    curve = fit(likelihood.all(), pilot.curve(), workers);
    // Each tangent leads to a θ nearer the profile's maximum, where the next one is taken.
    for (int round = 1; ; round++) {
      Scoring.Solution next =
          Profile.whole(likelihood, anchor, curve).maximise(Scoring.TIGHT, workers);
      double[] step = Matrices.plus(next.x(), -1, anchor);
      if (Matrices.dot(step, Matrices.times(next.local().information(), step)) < 1e-4) {
        break;
      }
      if (round >= likelihood.maxIterations()) {
        throw Scoring.outOfSteps(round);
      }
      Curve moved = curve.anchoredAt(anchor, next.x());
      anchor = next.x();
      curve = fit(likelihood.all(), moved, workers);
    }
  }

  private double[] given(int dimensions) {
    List<Double> given = learner.bandwidth();
    if (given.size() != 1 && given.size() != dimensions) {
      throw input(
          "There are %d bandwidths for %d nuisance variables. Give one, or one for each.",
          given.size(), dimensions);
    }
    double[] values = new double[dimensions];
    Arrays.setAll(values, d -> given.get(given.size() == 1 ? 0 : d));
    return values;
  }

  private Term term(Variables variables, Probe probe) {
    List<Design.Column> columns = variables.all();
    int dimensions = columns.size();
    if (dimensions > NODES.length || columns.stream().anyMatch(Design.Column::isFactor)) {
      throw input(
          "The kernel learner takes one to three numeric nuisance variables and no factor. Use the"
              + " spline learner or a machine-learning one.");
    }
    List<Axis> made = new ArrayList<>();
    for (int d = 0; d < dimensions; d++) {
      String name = columns.get(d).name();
      double[] range = probe.range(columns.get(d).values());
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
    return new Term("s(" + String.join(", ", names) + ")", names, made);
  }

  /** Whether ∂λ/∂η grows like exp η rather than staying level. */
  private boolean linearInExponential(Curve level, Workers workers) {
    double step = 0.01;
    double[] growth = new double[2];
    for (int s = 0; s < 2; s++) {
      double shift = s * step;
      Curve shifted =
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

  private double[] crossValidated(Smoother pilot, Workers workers) {
    Sample all = likelihood.all();
    Curve start = pilot.curve();
    KernelSums linear = KernelSums.of(likelihood, all, anchor, start, bins, false, workers);
    KernelSums rate = KernelSums.of(likelihood, all, anchor, start, bins, exponential, workers);
    Curve direction =
        new BasisCurve(
            pilot.curve().basis(),
            pilot.curve().coefficients(),
            pilot.linearise(anchor, start, workers).direction());
    return new Bandwidth(axes, learner, rate, linear, exponential)
        .choose(Bandwidth.targetVariance(likelihood, anchor, direction, workers), workers);
  }

  /** Where the kernel sees no event, the rate stops at 1% of the mean or a tenth of an event. */
  static double[] floor(LocalRatio ratio, KernelSums sums) {
    double mean = Arrays.stream(sums.events()).sum() / Arrays.stream(sums.denominator()).sum();
    return Arrays.stream(ratio.denominator())
        .map(exposure -> exposure > 0 ? Math.min(0.01 * mean, 0.1 / exposure) : 0.01 * mean)
        .toArray();
  }

  private BasisCurve fit(Sample sample, Curve start, Workers workers) {
    boolean closedForm = likelihood.link().logLinear() && !likelihood.logistic();
    Curve current = start;
    double[] previous = null;
    for (int step = 0; step < likelihood.maxIterations(); step++) {
      KernelSums sums =
          KernelSums.of(likelihood, sample, anchor, current, bins, exponential, workers);
      double[] counts = exponential ? sums.numerator() : null;
      LocalRatio ratio = new LocalRatio(axes, learner, bandwidth, sums.denominator(), counts);
      double[] level = ratio.of(sums.numerator());
      if (exponential) {
        double[] floor = floor(ratio, sums);
        Arrays.setAll(level, g -> Math.log(Math.max(level[g], floor[g])));
      }
      BasisCurve next = new BasisCurve(bins, level, KernelSystem.slopes(ratio, sums));
      if (closedForm || (previous != null && change(previous, level, sums) < 1e-5)) {
        return next;
      }
      previous = level;
      current = next;
    }
    throw Scoring.outOfSteps(likelihood.maxIterations());
  }

  /** The squared change in η, in units of its information. */
  private double change(double[] before, double[] after, KernelSums sums) {
    double change = 0;
    for (int g = 0; g < after.length; g++) {
      double information = sums.denominator()[g] * (exponential ? Math.exp(after[g]) : 1);
      change += information * (after[g] - before[g]) * (after[g] - before[g]);
    }
    return change;
  }

  @Override
  public double[] anchor() {
    return anchor;
  }

  @Override
  public BasisCurve curve() {
    return curve;
  }

  @Override
  public BasisCurve curve(Sample training, Workers workers) {
    return fit(training, curve, workers);
  }

  @Override
  public double[] smoothing() {
    return bandwidth;
  }

  @Override
  public Linearised linearise(double[] theta, Curve fitted, Workers workers) {
    return new KernelSystem(likelihood, theta, fitted, bins, learner, bandwidth, workers);
  }
}
