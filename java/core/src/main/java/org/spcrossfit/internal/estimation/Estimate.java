package org.spcrossfit.internal.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.support.Workers;

/**
 * The second stage of a fit: θ on each fold, along the curve learned without it, and their mean.
 *
 * @param byFold empty when the folds were pooled, or there are none
 * @param pooled whether the folds' equations were summed and solved as one
 */
@SuppressWarnings("ArrayRecordComponent")
public record Estimate(
    double[] theta, List<double[]> byFold, List<double[]> bySplit, boolean pooled) {

  /** Finds θ for the samples and curves of a profile. */
  public interface Solver extends BiFunction<Profile, Workers, double[]> {}

  /** Solves fold by fold, unless {@code pool} is set or some fold has no solution of its own. */
  public static Estimate of(
      NuisanceFits nuisanceFits, Solver solver, boolean pool, Workers workers) {
    Profiles profiles = new Profiles(nuisanceFits, workers);
    if (!pool && nuisanceFits.folds() > 1) {
      try {
        return byFold(nuisanceFits, profiles, solver, workers);
      } catch (SpcrossfitException e) {
        if (e.kind() != SpcrossfitException.Kind.CONVERGENCE) {
          throw e;
        }
      }
    }
    List<double[]> bySplit = new ArrayList<>();
    for (NuisanceFits.Split split : nuisanceFits.splits()) {
      List<Profile.HeldOut> parts =
          IntStream.range(0, nuisanceFits.folds()).mapToObj(split::part).toList();
      bySplit.add(solver.apply(profiles.of(parts, workers), workers));
    }
    return new Estimate(mean(bySplit), List.of(), bySplit, nuisanceFits.folds() > 1);
  }

  private static Estimate byFold(
      NuisanceFits nuisanceFits, Profiles profiles, Solver solver, Workers workers) {
    List<double[]> byFold = new ArrayList<>();
    List<double[]> bySplit = new ArrayList<>();
    for (NuisanceFits.Split split : nuisanceFits.splits()) {
      List<double[]> folds =
          NuisanceFits.byFold(
              split.folds(),
              workers,
              (label, own) -> solver.apply(profiles.of(List.of(split.part(label)), own), own));
      byFold.addAll(folds);
      bySplit.add(mean(folds));
    }
    return new Estimate(mean(bySplit), byFold, bySplit, false);
  }

  private static double[] mean(List<double[]> estimates) {
    double[] mean = new double[estimates.get(0).length];
    for (double[] estimate : estimates) {
      mean = Matrices.plus(mean, 1.0 / estimates.size(), estimate);
    }
    return mean;
  }
}
