package org.spcrossfit.internal.scales;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pairsum.ClusterSums;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Workers;

/** What clustering adds to a covariance, when it was measured scale by scale. Thread-safe. */
public final class ScaleSums implements ClusterSums {
  /** Dummy points in each patch over which a column's mean is taken. */
  private static final int POINTS_PER_PATCH = 16;

  private final Quadrature quadrature;
  private final double[] mass;
  private final List<PowerFit> fits;

  /** Null for a margin with no clustering. */
  private final List<MarginSums> margins = new ArrayList<>();

  /** The patches and spells whose means the joint margin leaves to the others. */
  private final List<ScaleLattice> averaged = new ArrayList<>();

  /** For one {@link Piece} of a fit. */
  public ScaleSums(Quadrature quadrature, double[] mass, ScaleFit fit, int piece, Workers workers) {
    this.quadrature = quadrature;
    this.mass = mass;
    fits = fit.margins(piece);
    for (PowerFit margin : fits) {
      margins.add(
          margin.clustered()
              ? new MarginSums(
                  new ScaleLattice(quadrature, margin.mesh(), workers), mass, margin, workers)
              : null);
    }
    PowerFit last = fits.isEmpty() ? null : fits.get(fits.size() - 1);
    if (last != null
        && last.mesh().margin() == Margin.BOTH
        && last.clustered()
        && quadrature.layout().placesHaveTimes()) {
      int most = quadrature.cellular() ? 1 << 20 : 1 + quadrature.rows() / POINTS_PER_PATCH;
      for (PowerFit margin : fits.subList(0, fits.size() - 1)) {
        Mesh patches = margin.mesh().merged((int) Math.sqrt(most), most);
        averaged.add(new ScaleLattice(quadrature, patches, workers));
      }
    }
  }

  @Override
  public Excess of(double[][] influence, boolean withNoise) {
    int count = influence.length;
    double[][] matrix = new double[count][count];
    double[] noise = new double[count];
    double[][] byScale = new double[count][fits.stream().mapToInt(fit -> fit.df().length).sum()];
    int firstBand = 0;
    for (int m = 0; m < fits.size(); m++) {
      double[] df = fits.get(m).df();
      if (margins.get(m) != null) {
        Margin margin = fits.get(m).mesh().margin();
        MarginSums.MarginExcess part =
            margins
                .get(m)
                .of(Arrays.stream(influence).map(h -> part(h, margin)).toArray(double[][]::new));
        Matrices.add(matrix, 1, part.matrix());
        for (int j = 0; j < count; j++) {
          System.arraycopy(part.byBand()[j], 0, byScale[j], firstBand, df.length);
          for (int band = 0; withNoise && band < df.length; band++) {
            noise[j] += 2 * Math.pow(part.byBand()[j][band], 2) / df[band];
          }
        }
      }
      firstBand += df.length;
    }
    return new Excess(matrix, noise, byScale);
  }

  /**
   * The part of an influence that meets one margin. Its overall mean, which only an intercept has,
   * goes to both space and time: either may hold clusters that the other does not show.
   */
  private double[] part(double[] h, Margin margin) {
    if (margin == Margin.BOTH && quadrature.layout().placesHaveTimes()) {
      double[] rest = h.clone();
      averaged.forEach(patches -> subtractMeans(rest, patches));
      return rest;
    }
    if (quadrature.layout() instanceof RowLayout.Joint) {
      return h;
    }
    int split = quadrature.spaceRows();
    if (margin == Margin.BOTH) {
      // Here it stands in for the time margin.
      double mean = mean(h, split, h.length);
      return IntStream.range(0, h.length)
          .mapToDouble(row -> row < split ? 0 : h[row] - mean)
          .toArray();
    }
    double other = margin == Margin.SPACE ? mean(h, split, h.length) : mean(h, 0, split);
    return Arrays.stream(h).map(value -> value + other).toArray();
  }

  private void subtractMeans(double[] h, ScaleLattice patches) {
    double[] sums = patches.sums(mass, h);
    double[] totals = patches.sums(mass, null);
    patches.each(
        mass, (row, at, share) -> h[row] -= share == 0 ? 0 : share * sums[at] / totals[at]);
  }

  private double mean(double[] h, int from, int to) {
    double sum = 0;
    double total = 0;
    for (int row = from; row < to; row++) {
      sum += mass[row] == 0 ? 0 : mass[row] * h[row];
      total += mass[row];
    }
    return sum / total;
  }
}
