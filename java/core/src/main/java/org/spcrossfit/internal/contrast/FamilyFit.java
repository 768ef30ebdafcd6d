package org.spcrossfit.internal.contrast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spcrossfit.internal.kfunction.EmpiricalK;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.Component;
import org.spcrossfit.internal.pcf.Family;
import org.spcrossfit.internal.support.Workers;

/** The minimum contrast fit of one family. In time it may have short-lived and lasting clusters. */
final class FamilyFit {
  private static final double LEAST_WIDTH = 5e-4;
  private static final double MOST_WIDTH = 2;
  private static final double LEAST_DURATION = 0.05;
  private static final double LEAST_PAIRS = 1e-2;

  private static final double SECOND_KIND_Z = 1.96;

  private final EmpiricalK data;
  private final Contrast contrast;
  private final double strongest;
  private final Workers workers;
  private double[] model = {};

  private FamilyFit(EmpiricalK data, Family family, boolean corrected, Workers workers) {
    this.data = data;
    this.contrast = new Contrast(data, family, corrected);
    // With the fitted mean allowed for, K cannot tell one cluster in the window from a rarer one.
    this.strongest = data.area() * (corrected ? 2 : 100);
    this.workers = workers;
  }

  static FamilyFit of(EmpiricalK data, Family family, boolean corrected, Workers workers) {
    FamilyFit fit = new FamilyFit(data, family, corrected, workers);
    double[] none = {};
    double[] lasting = fit.extend(none, true);
    if (data.levels() > 1) {
      double[] brief = fit.extend(none, false);
      boolean briefFirst = fit.contrast.value(brief) < fit.contrast.value(lasting);
      if (brief.length + lasting.length > 0) {
        fit.extend(briefFirst ? brief : lasting, briefFirst);
      }
    }
    return fit;
  }

  /** Adds one kind of cluster to a model and refits. The best model so far is kept. */
  private double[] extend(double[] base, boolean lasting) {
    double[] start = bestStart(base, lasting);
    if (start.length == base.length) {
      return base;
    }
    double[] found = solver(start.length).minimise(start);
    double[] lower = bounds(found.length, true);
    if (found[0] <= lower[0] || (found.length == 5 && found[3] <= lower[3])) {
      return base;
    }
    if (base.length > 0 && !beyondNoise(base, found)) {
      return base;
    }
    if (contrast.value(found) < contrast.value(model)) {
      model = found;
    }
    return found;
  }

  /** A score test of the way from one kind of cluster to two. A needless kind only adds noise. */
  private boolean beyondNoise(double[] base, double[] extended) {
    double[] before = contrast.residuals(base);
    double[] way = contrast.residuals(extended);
    Arrays.setAll(way, i -> way[i] - before[i]);
    double[][] jacobian = solver(base.length).jacobian(base);
    double[] overlap =
        Arrays.stream(jacobian).mapToDouble(row -> BoxNewton.dot(row, way)).toArray();
    double[] explained = BoxNewton.solve(BoxNewton.gram(jacobian), overlap, free(base), 1e-8);
    for (int a = 0; explained != null && a < base.length; a++) {
      for (int i = 0; i < way.length; i++) {
        way[i] -= explained[a] * jacobian[a][i];
      }
    }
    double variance = new ContrastNoise(data, contrast, base).scoreCovariance(way)[0][0];
    return -BoxNewton.dot(way, before) > SECOND_KIND_Z * Math.sqrt(variance);
  }

  /** The parameters that are not at a bound. */
  private int[] free(double[] point) {
    double[] lower = bounds(point.length, true);
    double[] upper = bounds(point.length, false);
    return IntStream.range(0, point.length)
        .filter(a -> point[a] > lower[a] && point[a] < upper[a])
        .toArray();
  }

  /** Tries a ladder of widths and durations, each at the strength that suits it. */
  private double[] bestStart(double[] base, boolean lasting) {
    double[] best = base;
    double least = contrast.value(base);
    double[] baseK = contrast.k(contrast.parts(base));
    double[] durations =
        lasting
            ? new double[1]
            : DoubleStream.iterate(0.5, d -> d < data.slices().count(), d -> 4 * d).toArray();
    for (double width = 1; width > LEAST_WIDTH; width /= 2.5) {
      workers.checkpoint();
      for (double duration : durations) {
        double[] added = {0, Math.log(width), Math.log(duration)};
        double[] trial = joined(base, lasting ? Arrays.copyOf(added, 2) : added);
        if (setStrength(trial, lasting ? trial.length - 2 : 0, baseK)) {
          double value = contrast.value(trial);
          if (value < least) {
            least = value;
            best = trial;
          }
        }
      }
    }
    return best;
  }

  /** Gauss-Newton on a multiple of a weak cluster's effect on K; false if none of it helps. */
  private boolean setStrength(double[] trial, int at, double[] baseK) {
    double weakest = bounds(trial.length, true)[at];
    trial[at] = weakest;
    double[] effect = contrast.k(contrast.parts(trial));
    Arrays.setAll(effect, i -> effect[i] - baseK[i]);
    double multiple = 0;
    double[] k = baseK.clone();
    for (int step = 0; step < 4; step++) {
      double next = multiple + contrast.stepAlong(effect, k);
      if (!(next > 1)) {
        return false;
      }
      multiple = next;
      for (int i = 0; i < k.length; i++) {
        k[i] = Math.max(baseK[i] / 2, baseK[i] + next * effect[i]);
      }
    }
    trial[at] = Math.min(weakest + Math.log(multiple), bounds(trial.length, false)[at]);
    return true;
  }

  private static double[] joined(double[] one, double[] other) {
    boolean first = one.length > other.length;
    return DoubleStream.concat(
            Arrays.stream(first ? one : other), Arrays.stream(first ? other : one))
        .toArray();
  }

  private BoxNewton solver(int size) {
    return new BoxNewton(contrast::residuals, bounds(size, true), bounds(size, false));
  }

  /** The weakest clusters add hardly a pair. */
  private double[] bounds(int size, boolean lower) {
    double[] one =
        lower
            ? new double[] {LEAST_PAIRS * data.onePair(), LEAST_WIDTH, LEAST_DURATION}
            : new double[] {strongest, MOST_WIDTH, data.slices().count()};
    return IntStream.range(0, size).mapToDouble(a -> Math.log(one[a % 3])).toArray();
  }

  double value() {
    return contrast.value(model);
  }

  /** None if no clusters of this family fit better than a Poisson process. */
  List<Component> components() {
    return contrast.components(model);
  }

  /** The mean of g - 1 over all pairs of places, which is about 1 over the number of clusters. */
  double meanExcess() {
    return contrast.meanExcess(contrast.parts(model));
  }

  /** Whether some clusters are as wide as the contrast allows. */
  boolean widest() {
    double[] upper = bounds(model.length, false);
    return IntStream.range(0, model.length).anyMatch(a -> a % 3 == 1 && model[a] >= upper[a]);
  }

  /** The model moved a little along each independent direction of its sampling error. */
  List<List<Component>> variants() {
    double[] lower = bounds(model.length, true);
    double[] upper = bounds(model.length, false);

    double[][] jacobian = solver(model.length).jacobian(model);
    List<List<Component>> variants = new ArrayList<>();
    for (double[] direction :
        new ContrastNoise(data, contrast, model).root(jacobian, free(model))) {
      // A direction with no information in it is cut to the range that the parameters have.
      double length =
          Math.max(1, Math.sqrt(BoxNewton.dot(direction, direction)) / (upper[0] - lower[0]));
      double[] near = model.clone();
      Arrays.setAll(near, a -> model[a] + ClusterFit.VARIANT_STEP * direction[a] / length);
      variants.add(contrast.components(near));
    }
    return List.copyOf(variants);
  }
}
