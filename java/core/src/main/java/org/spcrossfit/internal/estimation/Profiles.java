package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.RowCurve;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.support.Workers;

/**
 * Builds, for each fold, the objective that θ maximises there.
 *
 * <p>The folds' profiles. A solver reads the curves at every step, so small ones are stored by row.
 */
final class Profiles {
  private static final int MOST_STORED_VALUES = 1 << 22;

  private final NuisanceFits nuisanceFits;
  private final int rows;
  private final int parameters;

  /** The slopes by row, where every fold has the same; otherwise null. */
  private final double[][] commonSlopes;

  Profiles(NuisanceFits nuisanceFits, Workers workers) {
    this.nuisanceFits = nuisanceFits;
    rows = nuisanceFits.likelihood().quadrature().rows();
    parameters = nuisanceFits.anchor().length;
    NuisanceCurve first = nuisanceFits.splits().get(0).curves().get(0);
    boolean common =
        stores(1)
            && nuisanceFits.splits().stream()
                .flatMap(split -> split.curves().stream())
                .allMatch(curve -> sameSlopes(curve, first));
    commonSlopes = common ? RowCurve.of(first, rows, parameters, workers).slopes() : null;
  }

  Profile of(List<Profile.HeldOut> parts, Workers workers) {
    return new Profile(
        nuisanceFits.likelihood(),
        nuisanceFits.anchor(),
        stores(parts.size()) ? parts.stream().map(part -> stored(part, workers)).toList() : parts);
  }

  private boolean stores(int curves) {
    return nuisanceFits.folds() > 1 && (parameters + 1.0) * rows * curves <= MOST_STORED_VALUES;
  }

  private Profile.HeldOut stored(Profile.HeldOut part, Workers workers) {
    return new Profile.HeldOut(
        part.sample(),
        commonSlopes == null
            ? RowCurve.of(part.curve(), rows, parameters, workers)
            : new RowCurve(RowCurve.of(part.curve(), rows, 0, workers).eta(), commonSlopes));
  }

  private static boolean sameSlopes(NuisanceCurve a, NuisanceCurve b) {
    return a instanceof BasisCurve one
        && b instanceof BasisCurve other
        && Arrays.deepEquals(one.slopes(), other.slopes());
  }
}
