package org.spcrossfit.internal.support;

import java.util.Arrays;

/** Sums of products over {@code size} values of arrays: the innermost loops. */
public final class Products {
  private Products() {}

  /** Σ a b. */
  public static double dot(double[] a, double[] b, int size) {
    // Four running sums, because one would wait on each addition in turn.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 4 <= size; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < size; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /**
   * Σ weight × value, each from its own start. A value need not be finite where its weight is 0.
   */
  public static double weightedSum(
      double[] weights, int firstWeight, double[] values, int firstValue, int size) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      double weight = weights[firstWeight + i];
      sum += weight == 0 ? 0 : weight * values[firstValue + i];
    }
    return sum;
  }

  /** Adds Σ a × columns[k] to {@code sums[at + k]}, for each k from {@code first}. */
  public static void addEach(
      double[] a, double[][] columns, int first, int size, double[] sums, int at) {
    int k = first;
    for (; k + 4 <= columns.length; k += 4) {
      addFour(a, columns, k, size, sums, at + k);
    }
    for (; k < columns.length; k++) {
      sums[at + k] += dot(a, columns[k], size);
    }
  }

  /** Twice as fast as four dot products, since each value of a is read once. */
  private static void addFour(
      double[] a, double[][] columns, int first, int size, double[] sums, int at) {
    double[] b0 = columns[first];
    double[] b1 = columns[first + 1];
    double[] b2 = columns[first + 2];
    double[] b3 = columns[first + 3];
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int i = 0; i < size; i++) {
      s0 += a[i] * b0[i];
      s1 += a[i] * b1[i];
      s2 += a[i] * b2[i];
      s3 += a[i] * b3[i];
    }
    sums[at] += s0;
    sums[at + 1] += s1;
    sums[at + 2] += s2;
    sums[at + 3] += s3;
  }

  /**
   * Adds the upper triangle of Σ weight × c cᵀ to the sums, row by row from {@code at}.
   *
   * @param scratch overwritten
   */
  public static void addGram(
      double[][] columns, double[] weight, int size, double[] scratch, double[] sums, int at) {
    for (int j = 0; j < columns.length; j++) {
      double[] column = columns[j];
      for (int i = 0; i < size; i++) {
        scratch[i] = column[i] * weight[i];
      }
      addEach(scratch, columns, j, size, sums, at + j * columns.length);
    }
  }

  /** The sums cut into {@code count} equal rows. */
  public static double[][] rows(double[] sums, int count) {
    double[][] matrix = new double[count][];
    for (int j = 0; j < count; j++) {
      matrix[j] =
          Arrays.copyOfRange(sums, j * (sums.length / count), (j + 1) * (sums.length / count));
    }
    return matrix;
  }

  /** Symmetric matrices of one size, whose upper triangles follow each other in the sums. */
  public static double[][][] mirrored(double[] sums, int matrices, int size) {
    double[][][] all = new double[matrices][size][size];
    for (int m = 0; m < matrices; m++) {
      for (int j = 0; j < size; j++) {
        for (int l = j; l < size; l++) {
          all[m][j][l] = sums[(m * size + j) * size + l];
          all[m][l][j] = all[m][j][l];
        }
      }
    }
    return all;
  }
}
