package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.quadrature.Subsets;

/** Refuses targets whose effects the data cannot tell apart, and names them. */
public final class Identification {
  private static final double COLLINEAR = 1e-11;

  /** A spline follows a smooth function of its variables to better than this share of variance. */
  private static final double EXPLAINED = 1e-3;

  /** A general model's derivatives depend on the starting values, so only exact ties count. */
  private static final double EXPLAINED_IN_GENERAL = 1e-8;

  private Identification() {}

  /** How far each target varies. None may be constant, unless it stands in for the intercept. */
  public static double[] ranges(Design design, RowSubsample subsample) {
    double[] widths = new double[design.targets().size()];
    for (int j = 0; j < widths.length; j++) {
      Design.Column target = design.targets().get(j);
      double[] range = subsample.range(target.values());
      if (design.intercept() && RowSubsample.constant(range)) {
        throw input(
            "The target %s is constant over the window, so it has no effect to estimate. Remove"
                + " it, or check the covariate and the window.",
            target.name());
      }
      widths[j] = range[1] - range[0];
    }
    return widths;
  }

  /** A factor's own levels, as in s(image), absorb any target that is constant within each. */
  public static void varyWithinLevels(Design design, double[] weight) {
    for (Design.Smooth smooth : design.smooths()) {
      for (Design.Column factor :
          smooth.columns().stream().filter(Design.Column::isFactor).toList()) {
        for (Design.Column target : design.targets()) {
          if (constantWithin(target.values(), factor, weight)) {
            throw input(
                "The target %1$s is constant within every level of %2$s, so %3$s absorbs any effect that it has. To estimate it, remove %3$s. To see how it changes a map's effect, keep only their interaction, as in map + arm:map.",
                target.name(), factor.name(), smooth.label());
          }
        }
      }
    }
  }

  private static boolean constantWithin(double[] values, Design.Column factor, double[] weight) {
    double[] first = new double[factor.levels().size()];
    Arrays.fill(first, Double.NaN);
    for (int row = 0; row < values.length; row++) {
      int level = (int) factor.values()[row];
      if (weight[row] > 0 && Double.isNaN(first[level])) {
        first[level] = values[row];
      } else if (weight[row] > 0 && values[row] != first[level]) {
        return false;
      }
    }
    return true;
  }

  /** Each parameter must add something to the earlier ones. */
  public static double[] independent(Link link, DMatrixRMaj information) {
    double[] left = Matrices.unexplained(information, COLLINEAR);
    for (int j = 0; j < left.length; j++) {
      if (left[j] == 0 && !link.logLinear()) {
        throw input(
            "At the starting values, the parameter %s has no effect of its own on the intensity."
                + " Start it and the others elsewhere (not at 0), or remove it.",
            link.names().get(j));
      }
      if (left[j] == 0) {
        throw input(
            "The term %s is collinear with the terms before it (%s). Remove one of them. Powers of"
                + " large coordinates need centring first.",
            link.names().get(j), String.join(", ", link.names().subList(0, j)));
      }
    }
    return left;
  }

  static void besideNuisance(Link link, Moments moments, Roughness roughness) {
    double[] alone = independent(link, moments.thetaInformation());
    double[] lightest = new Reml(roughness, moments.gram()).lightest();
    Matrices.Inverse inverse =
        Scoring.invert(moments.gram(), roughness.penalty(lightest, roughness.size()));
    double[] beside = Matrices.unexplained(moments.profiled(inverse), COLLINEAR);
    for (int j = 0; j < alone.length; j++) {
      if (beside[j] < (link.logLinear() ? EXPLAINED : EXPLAINED_IN_GENERAL) * alone[j]) {
        throw confounded(link.names().get(j));
      }
    }
  }

  /**
   * Catches steps and kinks, which a spline follows badly: when y is a function of z, rows that are
   * neighbours in z have almost the same y.
   */
  public static void notFunctions(Design design, RowSubsample subsample) {
    if (subsample.rows().length < 100) {
      return;
    }
    for (Design.Smooth smooth : design.smooths()) {
      for (Design.Column variable : smooth.columns()) {
        // A cyclic term sees only the phase, so a trend or a step in time is no function of it.
        boolean cyclic =
            smooth.period() > 0 && variable.name().equals(Variables.cyclicVariable(smooth));
        double[] z = Subsets.of(variable.values(), subsample.rows());
        Arrays.setAll(z, i -> cyclic ? z[i] % smooth.period() : z[i]);
        int[] order = Subsets.of(subsample.rows(), order(z));
        design.targets().forEach(target -> requireJumps(target, order));
      }
    }
  }

  /** The positions from the least value to the greatest. Equal values keep their order. */
  private static int[] order(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    // The search finds one place for all equal values, and they spread out from the first of them.
    int[] next = new int[values.length];
    for (int i = 0; i < next.length; i++) {
      next[i] = i > 0 && Double.compare(sorted[i], sorted[i - 1]) == 0 ? next[i - 1] : i;
    }
    int[] order = new int[values.length];
    for (int i = 0; i < order.length; i++) {
      order[next[Arrays.binarySearch(sorted, values[i])]++] = i;
    }
    return order;
  }

  private static void requireJumps(Design.Column target, int[] order) {
    double[] y = Subsets.of(target.values(), order);
    double mean = Arrays.stream(y).average().orElse(0);
    double jumps = 0;
    double spread = 0;
    for (int i = 1; i < y.length; i++) {
      jumps += (y[i] - y[i - 1]) * (y[i] - y[i - 1]) / 2;
      spread += (y[i] - mean) * (y[i] - mean);
    }
    // A single step between two halves leaves 2 / n.
    if (jumps < Math.min(0.01, 8.0 / order.length) * spread) {
      throw confounded(target.name());
    }
  }

  private static SpcrossfitException confounded(String target) {
    return input(
        "The target %s is a function of the nuisance, or nearly so: the s() terms can absorb any"
            + " effect that it has. Remove it, or remove the nuisance term that explains it.",
        target);
  }
}
