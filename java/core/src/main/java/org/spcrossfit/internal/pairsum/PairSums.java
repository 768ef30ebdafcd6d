package org.spcrossfit.internal.pairsum;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.PcfProduct;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/** The clustered covariance under a family or a known pair correlation. Thread-safe. */
public final class PairSums implements ClusterSums {
  /** Up to this many columns share the finest lattice. */
  private static final int FEW_COLUMNS = 4;

  private final Quadrature quadrature;
  private final double[] mass;
  private final ClusterFit fit;
  private final Workers workers;
  private final Map<List<Integer>, ProductSums> lattices = new ConcurrentHashMap<>();

  public PairSums(Quadrature quadrature, double[] mass, ClusterFit fit, Workers workers) {
    this.quadrature = quadrature;
    this.mass = mass;
    this.fit = fit;
    this.workers = workers;
  }

  @Override
  public Excess of(double[][] influence, boolean withNoise) {
    int count = influence.length;
    double perReplicate = 1.0 / quadrature.events().replicates();
    List<List<PcfProduct>> variants = withNoise ? fit.variants() : List.of();
    double[][][] sums = new double[1 + variants.size()][count][count];
    for (int k = 0; k < fit.terms().size(); k++) {
      int term = k;
      List<PcfProduct> near = variants.stream().map(terms -> terms.get(term)).toList();
      double[][][] part = lattice(k, count).of(influence, near);
      for (int v = 0; v < sums.length; v++) {
        Matrices.add(sums[v], perReplicate, part[v]);
      }
    }
    double[][] matrix = sums[0];
    double[] noise = new double[count];
    for (int v = 1; v < sums.length; v++) {
      for (int j = 0; j < count; j++) {
        noise[j] += Math.pow((sums[v][j][j] - matrix[j][j]) / ClusterFit.VARIANT_STEP, 2);
      }
    }
    return new Excess(matrix, noise, null);
  }

  private ProductSums lattice(int term, int columns) {
    int room = Math.max(FEW_COLUMNS, columns);
    return lattices.computeIfAbsent(
        List.of(term, room),
        key -> new ProductSums(quadrature, mass, fit.terms().get(term), room, workers));
  }
}
