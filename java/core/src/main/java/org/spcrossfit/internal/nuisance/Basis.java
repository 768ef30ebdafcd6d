package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.model.Block;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Workers;

/** The terms' functions at some rows, stored sparsely, so that a pass costs O(rows). */
public final class Basis {
  private final List<SmoothTerm> terms;
  private final int size;
  private final int slots;
  private final int[] columns;
  private final double[] values;

  /** For each slot: 4 if its term's slots come in fours, which passes unroll, and else 1. */
  private final int[] run;

  /** {@code variables} gives each variable's values on the rows. */
  public Basis(
      List<SmoothTerm> terms, Function<String, double[]> variables, int rows, Workers workers) {
    this.terms = terms;
    size = terms.stream().mapToInt(SmoothTerm::size).sum();
    slots = slots(terms);
    if ((long) rows * slots > Integer.MAX_VALUE - 8) {
      throw input(
          "The nuisance terms are too large for %d rows. Use a coarser grid or fewer joint terms.",
          rows);
    }
    columns = new int[rows * slots];
    values = new double[rows * slots];
    run = new int[slots];
    int firstSlot = 0;
    for (int t = 0; t < terms.size(); t++) {
      SmoothTerm term = terms.get(t);
      double[][] z = term.variables().stream().map(variables).toArray(double[][]::new);
      int slot = firstSlot;
      int column = start(t);
      workers.ranges(rows, (from, to) -> fill(term, z, from, to, slot, column));
      Arrays.fill(run, firstSlot, firstSlot + term.slots(), term.slots() % 4 == 0 ? 4 : 1);
      firstSlot += term.slots();
    }
  }

  /** How many values a row holds. */
  public static int slots(List<SmoothTerm> terms) {
    return terms.stream().mapToInt(SmoothTerm::slots).sum();
  }

  private void fill(
      SmoothTerm term, double[][] z, int from, int to, int firstSlot, int firstColumn) {
    BasisAxis[] axes = term.axes().toArray(BasisAxis[]::new);
    int[] axisColumns = new int[4];
    double[] axisValues = new double[4];
    for (int row = from; row < to; row++) {
      int at = row * slots + firstSlot;
      axes[0].evaluate(z[0][row], columns, values, at);
      int filled = axes[0].slots();
      for (int s = 0; s < filled; s++) {
        columns[at + s] += firstColumn;
      }
      int stride = axes[0].size();
      for (int d = 1; d < axes.length; d++) {
        axes[d].evaluate(z[d][row], axisColumns, axisValues, 0);
        for (int a = axes[d].slots() - 1; a >= 0; a--) {
          for (int s = 0; s < filled; s++) {
            columns[at + a * filled + s] = columns[at + s] + stride * axisColumns[a];
            values[at + a * filled + s] = values[at + s] * axisValues[a];
          }
        }
        filled *= axes[d].slots();
        stride *= axes[d].size();
      }
    }
  }

  public List<SmoothTerm> terms() {
    return terms;
  }

  public int size() {
    return size;
  }

  /** The rows of one event, where types are compared; otherwise 1. */
  int types() {
    SmoothTerm first = terms.get(0);
    return first.variables().contains(Variables.TYPE)
        ? 1 + first.size() / first.ofOneType().size()
        : 1;
  }

  /** The number of a term's first function. */
  public int start(int term) {
    return terms.stream().limit(term).mapToInt(SmoothTerm::size).sum();
  }

  /** B × coefficients on one row. */
  public double times(double[] coefficients, int row) {
    double sum = 0;
    for (int s = row * slots; s < (row + 1) * slots; s++) {
      sum += values[s] * coefficients[columns[s]];
    }
    return sum;
  }

  /** B × coefficients on a block. */
  public void times(double[] coefficients, Block block, double[] out) {
    Arrays.fill(out, 0);
    for (int s = 0; s < slots; s += run[s]) {
      addProduct(coefficients, block, s, out);
    }
  }

  /** The same for several vectors of coefficients, which share the reading of B. */
  void times(double[][] coefficients, Block block, double[][] out) {
    for (int j = 0; j < coefficients.length; j++) {
      Arrays.fill(out[j], 0);
    }
    for (int s = 0; s < slots; s += run[s]) {
      int j = 0;
      for (; run[s] == 4 && j + 3 <= coefficients.length; j += 3) {
        addThreeProducts(coefficients, j, block, s, out);
      }
      for (; j < coefficients.length; j++) {
        addProduct(coefficients[j], block, s, out[j]);
      }
    }
  }

  /** Adds the part of the run of four at a slot, for three vectors from {@code first}. */
  private void addThreeProducts(
      double[][] coefficients, int first, Block block, int slot, double[][] out) {
    double[] a = coefficients[first];
    double[] b = coefficients[first + 1];
    double[] c = coefficients[first + 2];
    double[] outA = out[first];
    double[] outB = out[first + 1];
    double[] outC = out[first + 2];
    for (int i = 0, k = block.from * slots + slot; i < block.size; i++, k += slots) {
      double sumA = fourParts(k, a);
      double sumB = fourParts(k, b);
      double sumC = fourParts(k, c);
      outA[i] += sumA;
      outB[i] += sumB;
      outC[i] += sumC;
    }
  }

  private void addProduct(double[] coefficients, Block block, int slot, double[] out) {
    boolean four = run[slot] == 4;
    for (int i = 0, k = block.from * slots + slot; i < block.size; i++, k += slots) {
      out[i] += four ? fourParts(k, coefficients) : part(k, coefficients);
    }
  }

  private double fourParts(int k, double[] coefficients) {
    return (part(k, coefficients) + part(k + 1, coefficients))
        + (part(k + 2, coefficients) + part(k + 3, coefficients));
  }

  private double part(int k, double[] coefficients) {
    return values[k] * coefficients[columns[k]];
  }

  /** Adds one row of B, times a weight, to the sums from {@code at}. */
  public void addRow(int row, double weight, double[] sums, int at) {
    for (int s = row * slots; s < (row + 1) * slots; s++) {
      sums[at + columns[s]] += weight * values[s];
    }
  }

  /** Adds Bᵀ × each of the weights on a block to the sums, one after another from {@code at}. */
  void addTransposed(Block block, double[] sums, int at, double[]... weights) {
    int[] rows = new int[block.size];
    for (double[] weight : weights) {
      int count = listNonZero(weight, rows);
      for (int s = 0; s < slots; s += run[s]) {
        addRun(block.from * slots + s, run[s] == 4, rows, count, weight, sums, at);
      }
      at += size;
    }
  }

  /** A factor's columns are mostly 0. A branch here would be mispredicted, and gain nothing. */
  private static int listNonZero(double[] weight, int[] rows) {
    int count = 0;
    for (int i = 0; i < rows.length; i++) {
      rows[count] = i;
      long magnitude = Double.doubleToRawLongBits(weight[i]) & Long.MAX_VALUE;
      count += (int) (-magnitude >>> 63);
    }
    return count;
  }

  private void addRun(
      int first, boolean four, int[] rows, int count, double[] weight, double[] sums, int at) {
    for (int n = 0; n < count; n++) {
      int k = first + rows[n] * slots;
      double w = weight[rows[n]];
      sums[at + columns[k]] += w * values[k];
      if (four) {
        sums[at + columns[k + 1]] += w * values[k + 1];
        sums[at + columns[k + 2]] += w * values[k + 2];
        sums[at + columns[k + 3]] += w * values[k + 3];
      }
    }
  }

  /** BᵀWB over all rows, where W is weight × factor². */
  public DMatrixRMaj gram(double[] weight, double[] factor, Workers workers) {
    int types = types();
    double[] sums =
        workers.sum(
            weight.length / types,
            size * size,
            (from, to, into) -> addGram(from * types, to * types, weight, factor, into));
    return Matrices.symmetric(sums, 0, size);
  }

  /**
   * Adds some rows' part of that, with each pair of functions on one side of the diagonal. Where
   * types are compared, an event's rows are centred on their mean first.
   */
  public void addGram(int from, int to, double[] weight, double[] factor, double[] sums) {
    int types = types();
    for (int first = from; first < to; first += types) {
      double total = 0;
      for (int row = first; row < first + types; row++) {
        total += weight[row];
      }
      for (int row = first; row < first + types; row++) {
        double scaled = weight[row] * factor[row];
        if (weight[row] != 0 && scaled != 0) {
          addGram(row, scaled * factor[row] * (types == 1 ? 1 : 1 - weight[row] / total), sums, 0);
          for (int other = row + 1; other < first + types; other++) {
            addPair(row, other, -scaled * weight[other] * factor[other] / total, sums, 0);
          }
        }
      }
    }
  }

  /** Adds the products of two rows that have no function in common. */
  private void addPair(int row, int other, double weight, double[] sums, int at) {
    for (int a = row * slots; a < (row + 1) * slots; a++) {
      addRow(other, weight * values[a], sums, at + columns[a] * size);
    }
  }

  /** Adds one row's part of Bᵀ W B, with each pair of functions on one side of the diagonal. */
  void addGram(int row, double weight, double[] sums, int at) {
    int end = (row + 1) * slots;
    for (int a = row * slots; a < end; a++) {
      double scaled = weight * values[a];
      int line = at + columns[a] * size;
      for (int b = a; b < end; b++) {
        sums[line + columns[b]] += scaled * values[b];
      }
    }
  }

  /** {@link #addGram(int, double, double[], int)} for a block. */
  void addGram(Block block, double[] weight, double[] sums, int at) {
    int first = block.from * slots;
    for (int a = 0; a < slots; a += run[a]) {
      for (int b = a; b < slots; b += run[b]) {
        if (a == b && run[a] == 4) {
          addTriangles(block.size, weight, first + a, sums, at);
        } else {
          addRectangles(block.size, weight, first, a, b, sums, at);
        }
      }
    }
    for (int i = 0; block.types > 2 && i < block.size; i++) {
      for (int other = i + 1; i % block.types > 0 && other % block.types > 0; other++) {
        addPair(
            block.from + i,
            block.from + other,
            -block.coupling[i] * block.coupling[other],
            sums,
            at);
      }
    }
  }

  /** The products within a run of four slots, from position k, on each of some rows. */
  private void addTriangles(int rows, double[] weight, int k, double[] sums, int at) {
    for (int i = 0; i < rows; i++, k += slots) {
      if (weight[i] == 0) {
        continue;
      }
      int c0 = columns[k];
      int c1 = columns[k + 1];
      int c2 = columns[k + 2];
      int c3 = columns[k + 3];
      double v0 = values[k];
      double v1 = values[k + 1];
      double v2 = values[k + 2];
      double v3 = values[k + 3];
      int line = at + c0 * size;
      double w = weight[i] * v0;
      sums[line + c0] += w * v0;
      sums[line + c1] += w * v1;
      sums[line + c2] += w * v2;
      sums[line + c3] += w * v3;
      line = at + c1 * size;
      w = weight[i] * v1;
      sums[line + c1] += w * v1;
      sums[line + c2] += w * v2;
      sums[line + c3] += w * v3;
      line = at + c2 * size;
      w = weight[i] * v2;
      sums[line + c2] += w * v2;
      sums[line + c3] += w * v3;
      sums[at + c3 * size + c3] += weight[i] * v3 * v3;
    }
  }

  /** The products of the run at slot a with the run at slot b, on the rows from a position. */
  private void addRectangles(
      int rows, double[] weight, int first, int a, int b, double[] sums, int at) {
    int height = run[a];
    boolean four = run[b] == 4;
    for (int i = 0, k = first; i < rows; i++, k += slots) {
      for (int s = k + a; s < k + a + height && weight[i] != 0; s++) {
        double w = weight[i] * values[s];
        int line = at + columns[s] * size;
        sums[line + columns[k + b]] += w * values[k + b];
        if (four) {
          sums[line + columns[k + b + 1]] += w * values[k + b + 1];
          sums[line + columns[k + b + 2]] += w * values[k + b + 2];
          sums[line + columns[k + b + 3]] += w * values[k + b + 3];
        }
      }
    }
  }
}
