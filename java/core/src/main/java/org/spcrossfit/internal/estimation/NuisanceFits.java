package org.spcrossfit.internal.estimation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.nuisance.BlockLearner;
import org.spcrossfit.internal.nuisance.RateCorrection;
import org.spcrossfit.internal.nuisance.RowRegression;
import org.spcrossfit.internal.nuisance.Smoother;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/**
 * The first stage of a fit: for each split and fold, the nuisance curve learned without that fold.
 *
 * @param anchor θ from all events, where the curves have their levels
 * @param mean the average of the curves
 * @param surface the part of that average that is stored for prediction; null with no nuisance
 * @param smoother null with no nuisance
 * @param correction what a machine-learning learner adds to the surface, or null
 */
@SuppressWarnings("ArrayRecordComponent")
public record NuisanceFits(
    Likelihood likelihood,
    double[] anchor,
    List<Split> splits,
    NuisanceCurve mean,
    BasisCurve surface,
    Smoother smoother,
    RateCorrection correction) {

  /** With fewer rows than this, all threads start on folds of their own. */
  private static final int MANY_ROWS = 200_000;

  record Split(Folds folds, List<? extends NuisanceCurve> curves) {
    Profile.HeldOut part(int label) {
      return new Profile.HeldOut(folds.fold(label), curves.get(label));
    }
  }

  /** A model with no nuisance, at its maximum. */
  public static NuisanceFits parametric(Likelihood likelihood, double[] theta) {
    NuisanceCurve none = NuisanceCurve.constant(0);
    return new NuisanceFits(likelihood, theta, whole(likelihood, none), none, null, null, null);
  }

  /** A smoother's fit to all events. */
  public static NuisanceFits unsplit(Likelihood likelihood, Smoother smoother) {
    BasisCurve curve = smoother.curve();
    return new NuisanceFits(
        likelihood, smoother.anchor(), whole(likelihood, curve), curve, curve, smoother, null);
  }

  /** A smoother on the complement of each fold of a random thinning. */
  public static NuisanceFits thinned(
      Likelihood likelihood,
      Smoother smoother,
      Options options,
      List<String> warnings,
      Workers workers) {
    List<Split> splits = new ArrayList<>();
    List<BasisCurve> all = new ArrayList<>();
    for (int repeat = 0; repeat < options.repeats(); repeat++) {
      workers.report("cross-fitting", 0.3 + 0.3 * repeat / options.repeats());
      Folds folds = Folds.of(likelihood.quadrature(), options, repeat, warnings);
      if (folds.count() == 1) {
        return unsplit(likelihood, smoother);
      }
      List<BasisCurve> curves =
          byFold(folds, workers, (label, own) -> smoother.curve(folds.complement(label), own));
      splits.add(new Split(folds, curves));
      all.addAll(curves);
    }
    BasisCurve mean = BasisCurve.mean(all);
    return new NuisanceFits(likelihood, smoother.anchor(), splits, mean, mean, smoother, null);
  }

  /** Any regression method, with spatial blocks for folds, on top of an additive spline. */
  public static NuisanceFits byBlocks(
      RowRegression regression, Smoother spline, Options options, Workers workers) {
    Likelihood likelihood = regression.likelihood();
    if (options.foldLabels() != null || options.folds() < 2) {
      throw input(
          "A machine-learning learner is cross-fitted on spatial blocks, so folds must be a number"
              + " of at least 2, and not a label for each event.");
    }
    double[] anchor = spline.anchor();
    BasisCurve base =
        new BasisCurve(
            spline.curve().basis(),
            spline.curve().coefficients(),
            spline.linearise(anchor, spline.curve(), workers).direction());
    BlockLearner learner = new BlockLearner(regression, anchor, base, workers);
    List<Split> splits = new ArrayList<>();
    BlockLearner.Calibrated mean = null;
    for (int repeat = 0; repeat < options.repeats(); repeat++) {
      workers.report("training the learner", 0.3 + 0.3 * repeat / options.repeats());
      BlockLearner.Calibrated one =
          learner.curve(options.folds(), Streams.of(options.seed(), "blocks", repeat), workers);
      splits.addAll(whole(likelihood, one.curve()));
      mean = mean == null ? one : mean.including(one, repeat);
    }
    return new NuisanceFits(
        likelihood, anchor, splits, mean.curve(), base, spline, learner.correction(mean));
  }

  private static List<Split> whole(Likelihood likelihood, NuisanceCurve curve) {
    return List.of(new Split(Folds.one(likelihood.quadrature()), List.of(curve)));
  }

  static <T> List<T> byFold(Folds folds, Workers workers, BiFunction<Integer, Workers, T> task) {
    if (folds.quadrature().rows() > MANY_ROWS) {
      // Two folds at once let one's serial steps overlap the other's passes, at little memory.
      return workers
          .withThreads(Math.min(2, workers.threads()))
          .map(folds.count(), label -> task.apply(label, workers));
    }
    // The folds of a last, incomplete round share out their rows, so that no thread is idle.
    int inRounds = folds.count() - folds.count() % workers.threads();
    Workers spare = workers.withThreads(workers.threads() / Math.max(1, folds.count() - inRounds));
    return workers.map(
        folds.count(), label -> task.apply(label, label < inRounds ? workers.serial() : spare));
  }

  /** The number of thinned folds in a split. */
  public int folds() {
    return splits.get(0).folds().count();
  }

  public int repeats() {
    return splits.size();
  }
}
