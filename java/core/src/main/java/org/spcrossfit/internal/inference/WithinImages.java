package org.spcrossfit.internal.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pairsum.ClusterSums;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.scales.Piece;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.scales.ScaleSums;
import org.spcrossfit.internal.scales.TypeSums;
import org.spcrossfit.internal.support.Workers;

/** The meat of independent images: the sum of their own. Thread-safe. */
final class WithinImages implements Meat {
  private final List<Meat> images = new ArrayList<>();
  private final int[] start;

  /** {@code scales} is null if the events are independent. */
  WithinImages(Quadrature rows, double[] mass, ScaleFit scales, Workers workers) {
    int types = rows.types();
    List<Quadrature> parts = rows.places().byImage();
    start = new int[parts.size() + 1];
    for (int k = 0; k < parts.size(); k++) {
      Quadrature own = types == 1 ? parts.get(k) : new TypeRows(parts.get(k), types);
      start[k + 1] = start[k] + own.rows();
      double[] ownMass = Piece.range(mass, start[k], own.rows());
      ClusterSums pairs =
          scales == null
              ? null
              : own instanceof TypeRows compared
                  ? new TypeSums(compared, ownMass, scales, k * types * (types - 1) / 2, workers)
                  : new ScaleSums(own, ownMass, scales, k, workers);
      images.add(new WithinPattern(own, ownMass, pairs, false, workers));
    }
  }

  @Override
  public Spread of(double[][] influence, boolean withNoise) {
    Spread total = null;
    for (int k = 0; k < images.size(); k++) {
      int from = start[k];
      int rows = start[k + 1] - from;
      Spread own =
          images
              .get(k)
              .of(
                  Arrays.stream(influence)
                      .map(h -> Piece.range(h, from, rows))
                      .toArray(double[][]::new),
                  withNoise);
      total = total == null ? own : sum(total, own);
    }
    return total;
  }

  private static Spread sum(Spread total, Spread more) {
    Matrices.add(total.matrix(), 1, more.matrix());
    Matrices.add(total.noise(), 1, more.noise());
    if (total.dummies() != null) {
      Matrices.add(total.dummies(), 1, more.dummies());
    }
    if (total.byScale() != null) {
      Arrays.setAll(
          total.byScale(), j -> Subsets.joined(List.of(total.byScale()[j], more.byScale()[j])));
    }
    return total;
  }
}
