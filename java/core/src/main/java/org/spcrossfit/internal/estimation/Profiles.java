package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.model.Curve;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.RowCurve;
import org.spcrossfit.internal.nuisance.BasisCurve;
import org.spcrossfit.internal.support.Workers;

/**
 * The folds' profiles. A solver reads the curves at every step, so small ones are stored by row.
 */
final class Profiles {
  private static final int MOST_STORED_VALUES = 1 << 22;

  private final Learned learned;
  private final int rows;
  private final int parameters;

  /** The slopes by row, where every fold has the same; otherwise null. */
  private final double[][] commonSlopes;

  Profiles(Learned learned, Workers workers) {
    this.learned = learned;
    rows = learned.likelihood().quadrature().rows();
    parameters = learned.anchor().length;
    Curve first = learned.splits().get(0).curves().get(0);
    boolean common =
        stores(1)
            && learned.splits().stream()
                .flatMap(split -> split.curves().stream())
                .allMatch(curve -> sameSlopes(curve, first));
    commonSlopes = common ? RowCurve.of(first, rows, parameters, workers).slopes() : null;
  }

  Profile of(List<Profile.Part> parts, Workers workers) {
    return new Profile(
        learned.likelihood(),
        learned.anchor(),
        stores(parts.size()) ? parts.stream().map(part -> stored(part, workers)).toList() : parts);
  }

  private boolean stores(int curves) {
    return learned.folds() > 1 && (parameters + 1.0) * rows * curves <= MOST_STORED_VALUES;
  }

  private Profile.Part stored(Profile.Part part, Workers workers) {
    return new Profile.Part(
        part.sample(),
        commonSlopes == null
            ? RowCurve.of(part.curve(), rows, parameters, workers)
            : new RowCurve(RowCurve.of(part.curve(), rows, 0, workers).eta(), commonSlopes));
  }

  private static boolean sameSlopes(Curve a, Curve b) {
    return a instanceof BasisCurve one
        && b instanceof BasisCurve other
        && Arrays.deepEquals(one.slopes(), other.slopes());
  }
}
