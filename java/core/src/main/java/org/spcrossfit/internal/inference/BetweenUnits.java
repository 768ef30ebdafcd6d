package org.spcrossfit.internal.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.lattice.RowForms;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.nuisance.SplineHat;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.scales.FittedColumns;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * The meat of independent units, such as patients, whatever the dependence within each: Bell and
 * McCaffrey's CR2, with their degrees of freedom. Thread-safe.
 *
 * <p>Rows are scaled to a Poisson variance of 1. A unit's residuals e are too small by I - H, where
 * H = X M Xᵀ is its own block of the fit's hat matrix, so it contributes hᵀ (I - H)^(-1/2) e. H has
 * low rank, so this is done on the few columns that are not 0 in the unit.
 */
public final class BetweenUnits implements Meat {
  /**
   * A direction with a leverage this near 1 is fitted exactly, and leaves no residual to scale up.
   */
  private static final double EXACT = 1e-7;

  private static final int RUN = 1024;

  private final FittedColumns fit;
  private final double[] residual;
  private final double[] weight;
  private final int parameters;

  /** M, over θ and then the splines' functions. */
  private final SimpleMatrix inverse;

  private final List<Unit> units;
  private final Workers workers;

  /**
   * One unit.
   *
   * @param ranges the first and the end row of each of its images
   * @param columns those of X that are not 0 in it
   * @param gram XᵀX on those
   * @param correction the C for which (I - H)^(-1/2) = I + X C Xᵀ
   * @param score Xᵀe
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Unit(
      List<int[]> ranges,
      int[] columns,
      DMatrixRMaj gram,
      DMatrixRMaj correction,
      double[] score) {}

  /**
   * What one unit does to one estimate, with a = (I - H)^(-1/2) h.
   *
   * @param shift aᵀe: about how far the estimate would fall without the unit
   * @param squares aᵀa
   * @param projection Xᵀa
   * @param poisson hᵀh
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Share(double shift, double squares, double[] projection, double poisson) {}

  /** {@code unitOf} numbers each image's unit from 0. */
  public BetweenUnits(
      Quadrature rows, int[] unitOf, FittedColumns fit, double[] residual, Workers workers) {
    this.fit = fit;
    this.residual = residual;
    this.workers = workers;
    weight = FittedColumns.damped(fit.mass(), fit.damping());
    parameters = fit.efficient().length;
    inverse = inverse();
    List<List<int[]>> ranges = new ArrayList<>();
    IntStream.rangeClosed(0, Arrays.stream(unitOf).max().orElseThrow())
        .forEach(unit -> ranges.add(new ArrayList<>()));
    List<Quadrature> images = rows.places().byImage();
    for (int k = 0, from = 0; k < images.size(); k++) {
      int to = from + rows.types() * images.get(k).rows();
      ranges.get(unitOf[k]).add(new int[] {from, to});
      from = to;
    }
    units = workers.map(ranges.size(), unit -> unit(ranges.get(unit)));
  }

  /** The efficient covariates are orthogonal to the splines, so it has two blocks. */
  private SimpleMatrix inverse() {
    double[][] information =
        new RowForms(weight, weight.length, workers)
            .gram(fit.efficient(), new RowForms.Tridiagonal(row -> weight[row], null));
    SplineHat splines = fit.splines();
    int size = parameters + (splines == null ? 0 : splines.basis().size());
    SimpleMatrix both = new SimpleMatrix(size, size);
    both.insertIntoThis(
        0,
        0,
        SimpleMatrix.wrap(Scoring.invert(new DMatrixRMaj(information), new double[0]).matrix()));
    if (splines != null) {
      both.insertIntoThis(
          parameters,
          parameters,
          SimpleMatrix.wrap(CommonOps_DDRM.multTransB(splines.root(), splines.root(), null)));
    }
    return both;
  }

  /** Σ value × X over a unit's rows, on all columns. */
  private double[] project(List<int[]> ranges, IntToDoubleFunction value) {
    double[] sums = new double[inverse.getNumRows()];
    double[] values = new double[RUN];
    for (int[] range : ranges) {
      for (int from = range[0]; from < range[1]; from += RUN) {
        int size = Math.min(RUN, range[1] - from);
        for (int i = 0; i < size; i++) {
          values[i] = value.applyAsDouble(from + i);
        }
        for (int j = 0; j < parameters; j++) {
          sums[j] += Products.weightedSum(values, 0, fit.efficient()[j], from, size);
        }
        for (int i = 0; fit.splines() != null && i < size; i++) {
          if (values[i] != 0) {
            fit.splines().addRow(from + i, values[i], sums, parameters);
          }
        }
      }
    }
    return sums;
  }

  private Unit unit(List<int[]> ranges) {
    int functions = inverse.getNumRows() - parameters;
    double[] upper = new double[functions * functions];
    for (int[] range : functions == 0 ? List.<int[]>of() : ranges) {
      fit.splines().basis().addGram(range[0], range[1], weight, fit.splines().dEta(), upper);
    }
    double[][] withTheta = new double[parameters][];
    Arrays.setAll(
        withTheta,
        j -> project(ranges, row -> weight[row] == 0 ? 0 : weight[row] * fit.efficient()[j][row]));
    int[] columns =
        IntStream.range(0, inverse.getNumRows())
            .filter(c -> c < parameters || upper[(c - parameters) * (functions + 1)] > 0)
            .toArray();
    SimpleMatrix gram = new SimpleMatrix(columns.length, columns.length);
    SimpleMatrix own = new SimpleMatrix(columns.length, columns.length);
    for (int a = 0; a < columns.length; a++) {
      for (int b = a; b < columns.length; b++) {
        int i = columns[a] - parameters;
        int j = columns[b] - parameters;
        double entry =
            i < 0
                ? withTheta[a][columns[b]]
                : upper[i * functions + j] + (i == j ? 0 : upper[j * functions + i]);
        gram.set(a, b, entry);
        gram.set(b, a, entry);
        own.set(a, b, inverse.get(columns[a], columns[b]));
        own.set(b, a, own.get(a, b));
      }
    }
    double[] score =
        project(ranges, row -> residual[row] * (fit.damping() == null ? 1 : fit.damping()[row]));
    return new Unit(
        ranges,
        columns,
        gram.getDDRM(),
        correction(gram, own).getDDRM(),
        Subsets.of(score, columns));
  }

  /** With M = L Lᵀ, H has the eigenvalues of Lᵀ XᵀX L. */
  private static SimpleMatrix correction(SimpleMatrix gram, SimpleMatrix inverse) {
    // The columns' units differ, and would otherwise cost the small ones their digits.
    double[] unit =
        IntStream.range(0, gram.getNumRows())
            .mapToDouble(i -> Math.max(Math.sqrt(inverse.get(i, i)), 1e-150))
            .toArray();
    SimpleMatrix undo = SimpleMatrix.diag(Arrays.stream(unit).map(size -> 1 / size).toArray());
    SimpleMatrix root =
        SimpleMatrix.diag(unit)
            .mult(
                Matrices.apply(
                    undo.mult(inverse).mult(undo), value -> Math.sqrt(Math.max(0, value))));
    SimpleMatrix inflation =
        Matrices.apply(
            root.transpose().mult(gram).mult(root),
            leverage ->
                leverage > 1 - EXACT
                    ? -1 / leverage
                    : 1 / (Math.sqrt(1 - leverage) * (1 + Math.sqrt(1 - leverage))));
    return root.mult(inflation).mult(root.transpose());
  }

  private Share share(Unit unit, double[] h) {
    double[] mass = fit.mass();
    double plain = 0;
    double squares = 0;
    for (int[] range : unit.ranges) {
      for (int row = range[0]; row < range[1]; row++) {
        plain += residual[row] == 0 ? 0 : h[row] * residual[row];
        squares += weight[row] == 0 ? 0 : mass[row] * h[row] * h[row] * mass[row] / weight[row];
      }
    }
    double[] along =
        Subsets.of(
            project(unit.ranges, row -> mass[row] == 0 ? 0 : mass[row] * h[row]), unit.columns);
    double[] added = Matrices.times(unit.correction, along);
    double[] spread = Matrices.times(unit.gram, added);
    return new Share(
        plain + Matrices.dot(added, unit.score),
        squares + 2 * Matrices.dot(along, added) + Matrices.dot(added, spread),
        Matrices.plus(along, 1, spread),
        squares);
  }

  private List<Share> shares(double[] h) {
    return workers.map(units.size(), unit -> share(units.get(unit), h));
  }

  /** By estimate and unit, about how far the estimate would fall without that unit. */
  public double[][] shifts(double[][] influence) {
    return Arrays.stream(influence)
        .map(h -> shares(h).stream().mapToDouble(Share::shift).toArray())
        .toArray(double[][]::new);
  }

  @Override
  public Spread of(double[][] influence, boolean withNoise) {
    int count = influence.length;
    List<List<Share>> shares = Arrays.stream(influence).map(this::shares).toList();
    double[][] shifts =
        shares.stream()
            .map(own -> own.stream().mapToDouble(Share::shift).toArray())
            .toArray(double[][]::new);
    double[][] matrix = new double[count][count];
    double[] noise = new double[count];
    double[] seen = new double[count];
    for (int j = 0; j < count; j++) {
      for (int l = 0; l < count; l++) {
        matrix[j][l] = Matrices.dot(shifts[j], shifts[l]);
      }
      double[] moments = moments(shares.get(j));
      seen[j] = moments[0] / shares.get(j).stream().mapToDouble(Share::poisson).sum();
      noise[j] =
          withNoise ? 2 * matrix[j][j] * matrix[j][j] * moments[1] / (moments[0] * moments[0]) : 0;
    }
    return new Spread(matrix, noise, null, null, seen);
  }

  /**
   * The trace and the sum of squares of P, the covariance of the units' shifts if events were
   * independent. The variance is then about a chi-square with (tr P)² / Σ P² degrees of freedom.
   */
  private double[] moments(List<Share> shares) {
    return workers.sum(
        units.size(),
        2,
        (from, to, sums) -> {
          for (int g = from; g < to; g++) {
            workers.checkpoint();
            double[] carried = new double[inverse.getNumRows()];
            int[] columns = units.get(g).columns;
            for (int a = 0; a < columns.length; a++) {
              for (int c = 0; c < carried.length; c++) {
                carried[c] += shares.get(g).projection[a] * inverse.get(columns[a], c);
              }
            }
            for (int other = 0; other < units.size(); other++) {
              double entry = other == g ? shares.get(g).squares : 0;
              for (int a = 0; a < units.get(other).columns.length; a++) {
                entry -= carried[units.get(other).columns[a]] * shares.get(other).projection[a];
              }
              sums[0] += other == g ? entry : 0;
              sums[1] += entry * entry;
            }
          }
        });
  }
}
