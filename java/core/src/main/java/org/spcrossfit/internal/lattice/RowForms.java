package org.spcrossfit.internal.lattice;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * Weighted sums of products of two columns over all rows.
 *
 * <p>The sums aᵀ T b over rows, for a symmetric tridiagonal T: the two dummy points of a stratum
 * are neighbouring rows. A column counts as 0 on rows with no mass, where it may have no value, and
 * a null column is all ones.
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
  public record Tridiagonal(IntToDoubleFunction diagonal, IntToDoubleFunction link) {}

  /** Over the first {@code rows} rows. */
  public RowForms(double[] mass, int rows, Workers workers) {
    this.mass = mass;
    this.rows = rows;
    this.workers = workers;
  }

  /** The sum for every pair of columns. */
  public double[][] gram(double[][] columns, Tridiagonal band) {
    return sums(columns, List.of(band), 1)[0];
  }

  /** A matrix of sums for each band. Only the first {@code whole} have more than their diagonal. */
  public double[][][] sums(double[][] columns, List<Tridiagonal> bands, int whole) {
    int count = columns.length;
    double[] upper =
        workers.sum(
            rows,
            bands.size() * count * count,
            (from, to, sums) -> {
              RowRun run = new RowRun(columns, bands);
              for (int at = from; at < to; at += RUN) {
                if (run.read(at, Math.min(RUN, to - at))) {
                  run.addWhole(whole, sums);
                  run.addDiagonals(whole, sums);
                }
              }
            });
    return Products.mirrored(upper, bands.size(), count);
  }

  /** Some rows, in positions 1 to {@code size}, between the row before and the row after. */
  private final class RowRun {
    private final double[][] columns;
    private final List<Tridiagonal> bands;
    private final int count;
    private final double[][] values;
    private final double[][] diagonals;
    private final double[][] links;
    private final boolean[] used = new boolean[RUN + 2];

    /** Always 0 in position 0, so that sums can start there. */
    private final double[] product = new double[RUN + 2];

    private int size;

    RowRun(double[][] columns, List<Tridiagonal> bands) {
      this.columns = columns;
      this.bands = bands;
      count = columns.length;
      values = new double[count][RUN + 2];
      diagonals = new double[bands.size()][RUN + 2];
      links = new double[bands.size()][RUN + 2];
    }

    /** False if none of the rows has mass. */
    boolean read(int from, int length) {
      size = length;
      int before = from - 1;
      boolean any = false;
      for (int i = 0, row = before; i < size + 2; i++, row++) {
        used[i] = row >= 0 && row < rows && mass[row] != 0;
        any |= used[i];
      }
      for (int j = 0; any && j < count; j++) {
        readColumn(columns[j], before, values[j]);
      }
      for (int b = 0; any && b < bands.size(); b++) {
        readBand(bands.get(b), before, diagonals[b], links[b]);
      }
      return any;
    }

    private void readColumn(double[] column, int before, double[] into) {
      for (int i = 0; i < size + 2; i++) {
        into[i] = !used[i] ? 0 : column == null ? 1 : column[before + i];
      }
    }

    private void readBand(Tridiagonal band, int before, double[] diagonal, double[] link) {
      for (int i = 1; i < size + 2; i++) {
        boolean linked = band.link != null && used[i] && used[i - 1];
        diagonal[i] = used[i] ? band.diagonal.applyAsDouble(before + i) : 0;
        link[i] = linked ? band.link.applyAsDouble(before + i) : 0;
      }
    }

    void addWhole(int whole, double[] sums) {
      for (int b = 0; b < whole; b++) {
        double[] diagonal = diagonals[b];
        double[] link = links[b];
        for (int j = 0; j < count; j++) {
          double[] a = values[j];
          for (int i = 1; i <= size; i++) {
            product[i] = diagonal[i] * a[i] + (link[i] * a[i - 1] + link[i + 1] * a[i + 1]);
          }
          Products.addEach(product, values, j, size + 1, sums, (b * count + j) * count);
        }
      }
    }

    void addDiagonals(int first, double[] sums) {
      for (int j = 0; j < count && first < bands.size(); j++) {
        double[] a = values[j];
        double[] byBand = new double[bands.size()];
        for (int i = 1; i <= size; i++) {
          product[i] = a[i] * a[i];
        }
        Products.addEach(product, diagonals, first, size + 1, byBand, 0);
        for (int i = 1; i <= size; i++) {
          product[i] = 2 * a[i] * a[i - 1];
        }
        Products.addEach(product, links, first, size + 1, byBand, 0);
        for (int b = first; b < byBand.length; b++) {
          sums[(b * count + j) * count + j] += byBand[b];
        }
      }
    }
  }
}
