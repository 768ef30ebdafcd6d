package org.spcrossfit.internal.correlation;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * The sums aᵀ T b over rows, for a symmetric tridiagonal T: the two dummy points of a stratum are
 * neighbouring rows. A column counts as 0 on rows with no mass, where it may have no value, and a
 * null column is all ones.
 */
public final class RowForms {
  private static final int RUN = 256;

  private final double[] mass;
  private final int rows;
  private final Workers workers;

  /**
   * The entries of T, which are asked for only on rows with mass.
   *
   * @param link between a row and the one before; null if T is diagonal
   */
  public record Band(IntToDoubleFunction diagonal, IntToDoubleFunction link) {}

  /** Over the first {@code rows} rows. */
  public RowForms(double[] mass, int rows, Workers workers) {
    this.mass = mass;
    this.rows = rows;
    this.workers = workers;
  }

  /** The sum for every pair of columns. */
  public double[][] gram(double[][] columns, Band band) {
    return sums(columns, List.of(band), 1)[0];
  }

  /** A matrix of sums for each band. Only the first {@code whole} have more than their diagonal. */
  double[][][] sums(double[][] columns, List<Band> bands, int whole) {
    int count = columns.length;
    double[] upper =
        workers.sum(
            rows,
            bands.size() * count * count,
            (from, to, sums) -> {
              Run run = new Run(columns);
              for (int at = from; at < to; at += RUN) {
                run.read(at, Math.min(RUN, to - at));
                for (int b = 0; b < bands.size(); b++) {
                  run.use(bands.get(b));
                  run.add(b < whole, sums, b * count * count);
                }
              }
            });
    return Products.mirrored(upper, bands.size(), count);
  }

  /** Some rows, in positions 1 to {@code size}, between the row before and the row after. */
  private final class Run {
    private final double[][] columns;
    private final double[][] values;
    private final boolean[] used = new boolean[RUN + 2];
    private final double[] diagonal = new double[RUN + 2];
    private final double[] link = new double[RUN + 2];
    private final double[] product = new double[RUN + 2];
    private int before;
    private int size;

    Run(double[][] columns) {
      this.columns = columns;
      values = new double[columns.length][RUN + 2];
    }

    void read(int from, int length) {
      before = from - 1;
      size = length;
      for (int i = 0, row = before; i < size + 2; i++, row++) {
        used[i] = row >= 0 && row < rows && mass[row] != 0;
      }
      for (int j = 0; j < columns.length; j++) {
        double[] column = columns[j];
        double[] into = values[j];
        for (int i = 0; i < size + 2; i++) {
          into[i] = !used[i] ? 0 : column == null ? 1 : column[before + i];
        }
      }
    }

    void use(Band band) {
      for (int i = 1; i < size + 2; i++) {
        boolean linked = band.link != null && used[i] && used[i - 1];
        diagonal[i] = used[i] ? band.diagonal.applyAsDouble(before + i) : 0;
        link[i] = linked ? band.link.applyAsDouble(before + i) : 0;
      }
    }

    void add(boolean whole, double[] sums, int at) {
      for (int j = 0; j < values.length; j++, at += values.length) {
        if (whole) {
          Products.addEach(times(j), values, j, size + 1, sums, at);
        } else {
          sums[at + j] += Products.dot(times(j), values[j], size + 1);
        }
      }
    }

    /** T × a column, which is 0 in position 0. */
    private double[] times(int column) {
      double[] a = values[column];
      for (int i = 1; i <= size; i++) {
        product[i] = diagonal[i] * a[i] + (link[i] * a[i - 1] + link[i + 1] * a[i + 1]);
      }
      return product;
    }
  }
}
