package org.spcrossfit.internal.nuisance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;

/**
 * The penalties that keep the splines smooth.
 *
 * <p>The terms' penalties, one for each penalised axis, in coordinates where all are diagonal.
 * Unpenalised functions that repeat earlier ones, such as each term's constant, are left out. The
 * first coordinate is the constant.
 */
final class Roughness {
  private final DMatrixRMaj vectors;
  private final double[][] diagonals;
  private final double[] constant;

  /** {@code gram} is the basis's Gram matrix under any positive weights. */
  Roughness(Basis basis, DMatrixRMaj gram) {
    int size = basis.size();
    SimpleMatrix all = new SimpleMatrix(size, size);
    List<double[]> penalties = new ArrayList<>();
    for (int t = 0; t < basis.terms().size(); t++) {
      SmoothTerm term = basis.terms().get(t);
      int start = basis.start(t);
      int end = start + term.size();
      SimpleMatrix product = SimpleMatrix.identity(1);
      for (BasisAxis axis : term.axes()) {
        BasisAxis.Spectrum spectrum = axis.spectrum();
        double[] diagonal = new double[size];
        for (int i = start; i < end; i++) {
          diagonal[i] = spectrum.roughness()[(i - start) / product.getNumRows() % axis.size()];
        }
        // Each type's copy of the term has a smoothness of its own.
        for (int from = start, each = term.ofOneType().size(); from < end; from += each) {
          double[] own = new double[size];
          System.arraycopy(diagonal, from, own, from, each);
          if (Arrays.stream(own).anyMatch(value -> value > 0)) {
            penalties.add(own);
          }
        }
        product = spectrum.vectors().kron(product);
      }
      all.insertIntoThis(start, start, product);
    }
    int[] kept = identified(all.getDDRM(), gram, penalties);
    vectors = columns(all.getDDRM(), kept);
    SmoothTerm first = basis.terms().get(0);
    int each = first.ofOneType().size();
    constant =
        Arrays.stream(kept).mapToDouble(i -> i < first.size() && i % each == 0 ? 1 : 0).toArray();
    diagonals =
        penalties.stream()
            .map(diagonal -> Arrays.stream(kept).mapToDouble(i -> diagonal[i]).toArray())
            .toArray(double[][]::new);
  }

  private static int[] identified(DMatrixRMaj all, DMatrixRMaj gram, List<double[]> penalties) {
    int[] free =
        IntStream.range(0, all.numCols)
            .filter(i -> penalties.stream().allMatch(diagonal -> diagonal[i] == 0))
            .toArray();
    double[] left = Matrices.unexplained(congruent(gram, columns(all, free)), 1e-9);
    return IntStream.range(0, all.numCols)
        .filter(i -> Arrays.binarySearch(free, i) < 0 || left[Arrays.binarySearch(free, i)] > 0)
        .toArray();
  }

  static DMatrixRMaj columns(DMatrixRMaj matrix, int[] chosen) {
    int[] rows = IntStream.range(0, matrix.numRows).toArray();
    return CommonOps_DDRM.extract(matrix, rows, rows.length, chosen, chosen.length, null);
  }

  /** VᵀGV. */
  static DMatrixRMaj congruent(DMatrixRMaj gram, DMatrixRMaj vectors) {
    return CommonOps_DDRM.multTransA(vectors, CommonOps_DDRM.mult(gram, vectors, null), null);
  }

  int size() {
    return vectors.numCols;
  }

  /** The coordinates of the function that is 1 everywhere, for every type. */
  double[] constant() {
    return constant;
  }

  double[][] diagonals() {
    return diagonals;
  }

  /** The total penalty for these log smoothing parameters, padded with zeros to a length. */
  double[] penalty(double[] smoothing, int length) {
    double[] total = new double[size()];
    for (int j = 0; j < diagonals.length; j++) {
      total = Matrices.plus(total, Math.exp(smoothing[j]), diagonals[j]);
    }
    return Arrays.copyOf(total, length);
  }

  /** (G + S)⁻¹, for a Gram matrix in these coordinates. */
  Matrices.Inverse invert(DMatrixRMaj gram, double[] smoothing) {
    return Scoring.invert(gram, penalty(smoothing, size()));
  }

  /** The basis coefficients for the coordinates at the start of {@code x}. */
  double[] coefficients(double[] x) {
    return Matrices.times(vectors, Arrays.copyOf(x, size()));
  }

  /** The same for each column. */
  DMatrixRMaj coefficients(DMatrixRMaj columns) {
    return CommonOps_DDRM.mult(vectors, columns, null);
  }

  double[] rotate(double[] score) {
    return Matrices.transposeTimes(vectors, score);
  }

  DMatrixRMaj rotate(DMatrixRMaj gram) {
    return congruent(gram, vectors);
  }
}
