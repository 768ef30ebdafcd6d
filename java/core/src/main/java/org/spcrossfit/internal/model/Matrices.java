package org.spcrossfit.internal.model;

import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.dense.row.linsol.chol.LinearSolverChol_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.ejml.simple.SimpleMatrix;

/** The small dense algebra of the solvers, on EJML. */
public final class Matrices {
  private Matrices() {}

  /** The inverse and log determinant of a positive definite matrix. */
  public record Inverse(DMatrixRMaj matrix, double logDeterminant) {
    public double[] times(double[] vector) {
      return Matrices.times(matrix, vector);
    }
  }

  /** The inverse of {@code a + diag(diagonal)}, or null if that is not positive definite. */
  public static Inverse invert(DMatrixRMaj a, double[] diagonal) {
    int n = a.numRows;
    DMatrixRMaj sum = plusDiagonal(a, diagonal);
    CholeskyDecompositionInner_DDRM cholesky = new CholeskyDecompositionInner_DDRM(true);
    LinearSolverChol_DDRM solver = new LinearSolverChol_DDRM(cholesky);
    if (n > 0 && !solver.setA(sum)) {
      return null;
    }
    double logDeterminant = 0;
    for (int i = 0; i < n; i++) {
      logDeterminant += 2 * Math.log(cholesky.getT().get(i, i));
    }
    DMatrixRMaj inverse = new DMatrixRMaj(n, n);
    if (n > 0) {
      solver.invert(inverse);
    }
    return Double.isFinite(logDeterminant) ? new Inverse(inverse, logDeterminant) : null;
  }

  /** An R with R Rᵀ = (a + diag(diagonal))⁻¹, or null if that is not positive definite. */
  public static DMatrixRMaj inverseRoot(DMatrixRMaj a, double[] diagonal) {
    CholeskyDecompositionInner_DDRM cholesky = new CholeskyDecompositionInner_DDRM(true);
    if (!cholesky.decompose(plusDiagonal(a, diagonal))) {
      return null;
    }
    DMatrixRMaj lower = cholesky.getT(null);
    TriangularSolver_DDRM.invertLower(lower.data, lower.numRows);
    return CommonOps_DDRM.transpose(lower, null);
  }

  private static DMatrixRMaj plusDiagonal(DMatrixRMaj a, double[] diagonal) {
    DMatrixRMaj sum = a.copy();
    for (int i = 0; i < diagonal.length; i++) {
      sum.add(i, i, diagonal[i]);
    }
    return sum;
  }

  public static double[] times(DMatrixRMaj a, double[] vector) {
    DMatrixRMaj column = DMatrixRMaj.wrap(vector.length, 1, vector);
    return CommonOps_DDRM.mult(a, column, null).data;
  }

  public static double[] transposeTimes(DMatrixRMaj a, double[] vector) {
    DMatrixRMaj column = DMatrixRMaj.wrap(vector.length, 1, vector);
    return CommonOps_DDRM.multTransA(a, column, null).data;
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** The symmetric matrix with the same eigenvectors, and a function of each eigenvalue. */
  public static SimpleMatrix apply(SimpleMatrix symmetric, DoubleUnaryOperator function) {
    int n = symmetric.getNumRows();
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(n, true, true);
    if (!eigen.decompose(symmetric.plus(symmetric.transpose()).scale(0.5).getDDRM())) {
      throw Scoring.stuck();
    }
    DMatrixRMaj result = new DMatrixRMaj(n, n);
    for (int k = 0; k < n; k++) {
      DMatrixRMaj vector = eigen.getEigenVector(k);
      CommonOps_DDRM.multAddTransB(
          function.applyAsDouble(eigen.getEigenvalue(k).real), vector, vector, result);
    }
    return SimpleMatrix.wrap(result);
  }

  /** a × b, element by element. */
  public static double[] product(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  /** a + factor × b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = a.clone();
    add(sum, factor, b);
    return sum;
  }

  /** Adds factor × b to a. */
  public static void add(double[] a, double factor, double[] b) {
    for (int i = 0; i < a.length; i++) {
      a[i] += factor * b[i];
    }
  }

  /** Adds factor × b to a, row by row. */
  public static void add(double[][] a, double factor, double[][] b) {
    for (int j = 0; j < a.length; j++) {
      add(a[j], factor, b[j]);
    }
  }

  /**
   * The symmetric matrix whose entries (i, j) and (j, i) were summed apart, starting at an index.
   */
  public static DMatrixRMaj symmetric(double[] sums, int at, int n) {
    DMatrixRMaj matrix = new DMatrixRMaj(n, n);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        matrix.data[i * n + j] = sums[at + i * n + j] + (i == j ? 0 : sums[at + j * n + i]);
      }
    }
    return matrix;
  }

  /**
   * For each column of a Gram matrix, the sum of squares that is left after the earlier columns. A
   * column with less than {@code tolerance} of its own left counts as 0, and explains nothing.
   */
  public static double[] unexplained(DMatrixRMaj gram, double tolerance) {
    int n = gram.numRows;
    DMatrixRMaj rest = gram.copy();
    double[] left = new double[n];
    for (int k = 0; k < n; k++) {
      if (rest.get(k, k) > tolerance * gram.get(k, k)) {
        left[k] = rest.get(k, k);
        for (int i = k + 1; i < n; i++) {
          for (int j = k + 1; j < n; j++) {
            rest.add(i, j, -rest.get(i, k) * rest.get(k, j) / left[k]);
          }
        }
      }
    }
    return left;
  }
}
