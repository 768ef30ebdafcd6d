package org.spcrossfit.internal.contrast;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.spcrossfit.internal.kfunction.EmpiricalK;
import org.spcrossfit.internal.kfunction.Radii;
import org.spcrossfit.internal.lattice.TimeBlocks;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pcf.Component;
import org.spcrossfit.internal.pcf.Family;

/**
 * Measures how far a family's K function is from the estimated one, which fitting the family
 * minimises.
 *
 * <p>The distance between the fourth roots of an estimated K and a family's. Not thread-safe.
 *
 * <p>A model is a vector of logs, in the estimate's units. Each kind of cluster has a strength
 * (about ∫(g - 1) over space, averaged over the period), a width, and if it is short-lived, a
 * duration. Short-lived clusters come first, so the vector's length of 2, 3 or 5 gives its layout.
 */
final class Contrast {
  private static final int KNOT_STRIDE_IN_TIME = 4;

  private final EmpiricalK data;
  private final Family family;
  private final boolean corrected;
  private final int[] knotAt;
  private final int[] levelAt;
  private final double[] rootWeight;
  private final double[] offsetK;
  private final double[] observed;
  private final Map<List<Double>, double[]> ringCache = new HashMap<>();
  private final Map<Double, double[]> timeCache = new HashMap<>();

  /** A kind of cluster as K sees it: ∫(g - 1) by ring, and its mean correlation by level. */
  @SuppressWarnings("ArrayRecordComponent")
  record ClusterRings(double[] rings, double[] inTime) {}

  /** When {@code corrected}, the model allows for the fitted mean. */
  Contrast(EmpiricalK data, Family family, boolean corrected) {
    this.data = data;
    this.family = family;
    this.corrected = corrected;
    int stride = data.levels() > 1 ? KNOT_STRIDE_IN_TIME : 1;
    int knots = Radii.KNOTS / stride;
    // Without an offset, distances with no pair at all would pull the fourth root far down.
    double offset = corrected || data.levels() > 1 ? data.onePair() : 0;
    observed = new double[knots * data.levels()];
    knotAt = new int[observed.length];
    levelAt = new int[observed.length];
    rootWeight = new double[observed.length];
    offsetK = new double[observed.length];
    for (int at = 0; at < observed.length; at++) {
      int knot = (at % knots + 1) * stride;
      knotAt[at] = knot;
      levelAt[at] = at / knots;
      double span = (Radii.at(Math.min(Radii.KNOTS, knot + stride)) - Radii.at(knot - stride)) / 2;
      // Dividing by the number of blocks turns each level's K into a volume in space and time.
      double blocks = data.blocks(levelAt[at]);
      rootWeight[at] = Math.sqrt(span / Math.sqrt(blocks));
      offsetK[at] = offset * blocks;
      observed[at] = root(at, Math.max(0, data.k(levelAt[at])[knot]));
    }
  }

  /** The knot of a position among the residuals, which go level by level. */
  int knot(int at) {
    return knotAt[at];
  }

  private double root(int at, double k) {
    return rootWeight[at] * Math.sqrt(Math.sqrt(k + offsetK[at]));
  }

  /** The derivative of a weighted fourth root with respect to K. */
  double rootSlope(int at, double k) {
    return root(at, k) / (4 * (k + offsetK[at]));
  }

  /** The Gauss-Newton step from K, as a multiple of {@code change}. */
  double stepAlong(double[] change, double[] k) {
    double gradient = 0;
    double curvature = 0;
    for (int at = 0; at < k.length; at++) {
      double root = root(at, k[at]);
      double slope = change[at] * root / (4 * (k[at] + offsetK[at]));
      gradient += (root - observed[at]) * slope;
      curvature += slope * slope;
    }
    return -gradient / curvature;
  }

  double value(double[] model) {
    double[] residuals = residuals(model);
    return BoxNewton.dot(residuals, residuals);
  }

  double[] residuals(double[] model) {
    double[] k = k(parts(model));
    double[] residuals = new double[observed.length];
    for (int at = 0; at < residuals.length; at++) {
      residuals[at] = root(at, k[at]) - observed[at];
    }
    return residuals;
  }

  /** What the estimate of K should be at each position. */
  double[] k(List<ClusterRings> parts) {
    double shrink = 1 / inflation(parts);
    double[] k = new double[observed.length];
    for (int at = 0; at < k.length; at++) {
      k[at] = shrink * Radii.discArea(knot(at));
    }
    for (ClusterRings part : parts) {
      double[] within = Radii.cumulative(part.rings());
      for (int at = 0; at < k.length; at++) {
        k[at] += shrink * within[knot(at)] * part.inTime()[levelAt[at]];
      }
    }
    return k;
  }

  /**
   * The fitted mean absorbs the clusters' average, which divides the estimate by 1 + mean(g - 1).
   */
  double inflation(List<ClusterRings> parts) {
    return corrected ? 1 + meanExcess(parts) : 1;
  }

  double meanExcess(List<ClusterRings> parts) {
    double sum = 0;
    for (ClusterRings part : parts) {
      sum += data.meanOverPairs(part.rings()) * part.inTime()[0];
    }
    return sum / data.replicates();
  }

  List<ClusterRings> parts(double[] model) {
    List<ClusterRings> parts = new ArrayList<>();
    for (Component c : components(model, 1, 1)) {
      double[] rings =
          ringCache.computeIfAbsent(
              List.of(family.logGaussian() ? c.height() : 1, c.scale()),
              key -> Radii.integrals(family.excess(key.get(0), c.scale()), data.lastRing()));
      if (!family.logGaussian()) {
        rings = Matrices.plus(new double[rings.length], 1 / c.height(), rings);
      }
      parts.add(
          new ClusterRings(rings, timeCache.computeIfAbsent(c.duration(), data::meanCorrelation)));
    }
    return parts;
  }

  /** A model in the pattern's own units. */
  List<Component> components(double[] model) {
    return components(model, data.unit(), data.slices().step());
  }

  private List<Component> components(double[] model, double length, double time) {
    List<Component> components = new ArrayList<>();
    for (int at = 0; at < model.length; ) {
      boolean lasting = model.length - at == 2;
      double duration = lasting ? Double.POSITIVE_INFINITY : Math.exp(model[at + 2]);
      double scale = Math.exp(model[at + 1]) / family.width();
      double share = TimeBlocks.withinSlice(duration / data.slices().count());
      double strength = Math.exp(model[at]) / share * length * length;
      components.add(
          new Component(
              family, family.height(strength, scale * length), scale * length, duration * time));
      at += lasting ? 2 : 3;
    }
    return List.copyOf(components);
  }
}
