package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.spcrossfit.internal.model.Block;
import org.spcrossfit.internal.support.Workers;

/** The terms' functions at some rows, stored sparsely, so that a pass costs O(rows). */
public final class Basis {
  private final List<Term> terms;
  private final int size;
  private final int slots;
  private final int[] columns;
  private final double[] values;

  /** {@code variables} gives each variable's values on the rows. */
  public Basis(List<Term> terms, Function<String, double[]> variables, int rows, Workers workers) {
    this.terms = terms;
    size = terms.stream().mapToInt(Term::size).sum();
    slots = slots(terms);
    if ((long) rows * slots > Integer.MAX_VALUE - 8) {
      throw input(
          "The nuisance terms are too large for %d rows. Use a coarser grid or fewer joint terms.",
          rows);
    }
    columns = new int[rows * slots];
    values = new double[rows * slots];
    int firstSlot = 0;
    for (int t = 0; t < terms.size(); t++) {
      Term term = terms.get(t);
      double[][] z = term.variables().stream().map(variables).toArray(double[][]::new);
      int slot = firstSlot;
      int column = start(t);
      workers.ranges(rows, (from, to) -> fill(term, z, from, to, slot, column));
      firstSlot += term.slots();
    }
  }

  /** How many values a row holds. */
  public static int slots(List<Term> terms) {
    return terms.stream().mapToInt(Term::slots).sum();
  }

  private void fill(Term term, double[][] z, int from, int to, int firstSlot, int firstColumn) {
    Axis[] axes = term.axes().toArray(Axis[]::new);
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

  public List<Term> terms() {
    return terms;
  }

  public int size() {
    return size;
  }

  /** The number of a term's first function. */
  public int start(int term) {
    return terms.stream().limit(term).mapToInt(Term::size).sum();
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
    int first = block.from * slots;
    int s = 0;
    for (; s + 4 <= slots; s += 4) {
      for (int i = 0, k = first + s; i < block.size; i++, k += slots) {
        out[i] +=
            values[k] * coefficients[columns[k]]
                + values[k + 1] * coefficients[columns[k + 1]]
                + values[k + 2] * coefficients[columns[k + 2]]
                + values[k + 3] * coefficients[columns[k + 3]];
      }
    }
    for (; s < slots; s++) {
      for (int i = 0, k = first + s; i < block.size; i++, k += slots) {
        out[i] += values[k] * coefficients[columns[k]];
      }
    }
  }

  /** Adds one row of B, times a weight, to the sums from {@code at}. */
  public void addRow(int row, double weight, double[] sums, int at) {
    for (int s = row * slots; s < (row + 1) * slots; s++) {
      sums[at + columns[s]] += weight * values[s];
    }
  }

  /** Adds Bᵀ × weight on a block to the sums from {@code at}. */
  void addTransposed(Block block, double[] weight, double[] sums, int at) {
    int first = block.from * slots;
    int s = 0;
    for (; s + 4 <= slots; s += 4) {
      for (int i = 0, k = first + s; i < block.size; i++, k += slots) {
        double w = weight[i];
        sums[at + columns[k]] += w * values[k];
        sums[at + columns[k + 1]] += w * values[k + 1];
        sums[at + columns[k + 2]] += w * values[k + 2];
        sums[at + columns[k + 3]] += w * values[k + 3];
      }
    }
    for (; s < slots; s++) {
      for (int i = 0, k = first + s; i < block.size; i++, k += slots) {
        sums[at + columns[k]] += weight[i] * values[k];
      }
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
    for (int i = 0; i < block.size; i++) {
      if (weight[i] != 0) {
        addGram(block.from + i, weight[i], sums, at);
      }
    }
  }
}
