package org.spcrossfit.internal.scales;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pairsum.ClusterSums;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.TypeRows;
import org.spcrossfit.internal.support.Workers;

/**
 * What clustering adds to a covariance where types are compared in one image. Thread-safe.
 *
 * <p>Let each type's rate have a random factor exp Z, and let γ be the covariance of Z_a - Z_b,
 * which was measured for each two types. An estimate's error is Σ w_a Z_a over events and types,
 * with w = p h. Since an event's w sum to 0, its variance is -Σ ∬ w_a w_b γ over the pairs of
 * types.
 */
public final class TypeSums implements ClusterSums {
  private final double[] chance;
  private final List<Piece> pairs;
  private final List<double[]> masses = new ArrayList<>();
  private final List<ScaleSums> sums = new ArrayList<>();
  private final List<double[]> freedom = new ArrayList<>();

  /**
   * {@code rows} are those of this image alone, and its pairs are the fit's pieces from {@code
   * first}.
   */
  public TypeSums(TypeRows rows, double[] chance, ScaleFit fit, int first, Workers workers) {
    this.chance = chance;
    pairs = Piece.of(rows);
    for (Piece pair : pairs) {
      double[] mass = new double[pair.image().rows()];
      Arrays.setAll(
          mass,
          row -> {
            double one = chance[pair.one(row)];
            double other = chance[pair.other(row)];
            return one * other > 0 ? one * other / (one + other) : 0;
          });
      int piece = first + sums.size();
      masses.add(mass);
      sums.add(new ScaleSums(pair.image(), mass, fit, piece, workers));
      freedom.add(
          fit.margins(piece).stream()
              .flatMapToDouble(margin -> Arrays.stream(margin.df()))
              .toArray());
    }
  }

  @Override
  public Excess of(double[][] influence, boolean withNoise) {
    int count = influence.length;
    double[][] matrix = new double[count][count];
    double[] noise = new double[count];
    double[][] byScale = new double[count][0];
    for (int k = 0; k < pairs.size(); k++) {
      // -w_a w_b is the square of half their difference, less that of half their sum.
      Excess part = sums.get(k).of(halves(influence, k, -1), false);
      if (pairs.size() > 1) {
        Excess less = sums.get(k).of(halves(influence, k, 1), false);
        Matrices.add(part.matrix(), -1, less.matrix());
        Matrices.add(part.byScale(), -1, less.byScale());
      }
      Matrices.add(matrix, 1, part.matrix());
      for (int j = 0; j < count; j++) {
        double[] shares = part.byScale()[j];
        for (int band = 0; withNoise && band < shares.length; band++) {
          noise[j] += 2 * shares[band] * shares[band] / freedom.get(k)[band];
        }
        byScale[j] = Subsets.joined(List.of(byScale[j], shares));
      }
    }
    return new Excess(matrix, noise, byScale);
  }

  /** (w_a + sign × w_b) / 2, over the pair's mass. */
  private double[][] halves(double[][] influence, int k, int sign) {
    Piece pair = pairs.get(k);
    double[] mass = masses.get(k);
    double[][] columns = new double[influence.length][mass.length];
    for (int j = 0; j < columns.length; j++) {
      double[] h = influence[j];
      Arrays.setAll(
          columns[j],
          row ->
              mass[row] == 0
                  ? 0
                  : (chance[pair.one(row)] * h[pair.one(row)]
                          + sign * chance[pair.other(row)] * h[pair.other(row)])
                      / (2 * mass[row]));
    }
    return columns;
  }
}
