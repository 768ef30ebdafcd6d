package org.spcrossfit.internal.correlation;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.spcrossfit.internal.correlation.TermSums.Sums;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/** What clustering adds to the covariance of sums over events: ∬ λh λhᵀ (g - 1). Thread-safe. */
public final class PairSums {
  /** Up to this many columns share the finest lattice. */
  private static final int FEW_COLUMNS = 4;

  private final Quadrature quadrature;
  private final double[] mass;
  private final ClusterFit fit;
  private final Workers workers;
  private final Map<List<Integer>, TermSums> lattices = new ConcurrentHashMap<>();

  /** The sums, and the sampling variance that a fitted g gives to each one on the diagonal. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Result(double[][] matrix, double[] noise) {}

  public PairSums(Quadrature quadrature, double[] mass, ClusterFit fit, Workers workers) {
    this.quadrature = quadrature;
    this.mass = mass;
    this.fit = fit;
    this.workers = workers;
  }

  /** The sums for columns of h; the noise is 0 unless asked for. */
  public Result of(double[][] influence, boolean withNoise) {
    int count = influence.length;
    double perReplicate = 1.0 / quadrature.events().replicates();
    List<List<Term>> variants = withNoise ? fit.variants() : List.of();
    double[][] matrix = new double[count][count];
    double[][] moved = new double[variants.size()][count];
    for (int k = 0; k < fit.terms().size(); k++) {
      int index = k;
      Function<Term, Sums> sums = lattice(k, count).transform(influence);
      Sums base = sums.apply(fit.terms().get(k));
      workers.each(
          count + variants.size(),
          task -> {
            if (task < count) {
              for (int l = 0; l <= task; l++) {
                matrix[task][l] += base.of(task, l) * perReplicate;
              }
            } else {
              Sums near = sums.apply(variants.get(task - count).get(index));
              for (int j = 0; j < count; j++) {
                moved[task - count][j] += near.of(j, j) * perReplicate;
              }
            }
          });
    }
    double[] noise = new double[count];
    for (int j = 0; j < count; j++) {
      for (int l = 0; l < j; l++) {
        matrix[l][j] = matrix[j][l];
      }
      for (double[] variant : moved) {
        noise[j] += Math.pow((variant[j] - matrix[j][j]) / ClusterFit.VARIANT_STEP, 2);
      }
    }
    return new Result(matrix, noise);
  }

  private TermSums lattice(int term, int columns) {
    int room = Math.max(FEW_COLUMNS, columns);
    return lattices.computeIfAbsent(
        List.of(term, room),
        key -> new TermSums(quadrature, mass, fit.terms().get(term), room, workers));
  }
}
