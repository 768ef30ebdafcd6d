package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * How far one more event at each row would move the estimate.
 *
 * <p>The influence U⁻¹f of one event on θ, where U = Σ μ f ỹᵀ, worked out a run of rows at a time.
 */
final class Influence {
  private static final int RUN = 256;

  private final double[][] efficient;
  private final double[][] test;
  private final IntToDoubleFunction damping;
  private final double[] mass;
  private final int p;

  /** f is {@code test} times {@code damping}; the former may be {@code efficient} itself. */
  Influence(double[][] efficient, double[][] test, IntToDoubleFunction damping, double[] mass) {
    this.efficient = efficient;
    this.test = test;
    this.damping = damping;
    this.mass = mass;
    p = efficient.length;
  }

  /** The result takes the place of the efficient covariate, to save memory. */
  double[][] solve(Workers workers) {
    double[] sensitivity =
        workers.sum(
            mass.length,
            p * p,
            (from, to, sums) -> each(from, to, run -> run.addSensitivity(sums)));
    double[] inverse = Linearisation.inverse(sensitivity, p).data;
    workers.ranges(mass.length, (from, to) -> each(from, to, run -> run.overwrite(inverse)));
    return efficient;
  }

  private void each(int from, int to, Consumer<InfluenceRun> work) {
    InfluenceRun run = new InfluenceRun();
    for (int at = from; at < to; at += RUN) {
      run.read(at, Math.min(RUN, to - at));
      work.accept(run);
    }
  }

  private final class InfluenceRun {
    private final double[][] f = new double[p][RUN];
    private final double[][] y = new double[p][RUN];
    private final double[] scratch = new double[RUN];
    private int from;
    private int size;

    void read(int first, int length) {
      from = first;
      size = length;
      for (int i = 0; i < size; i++) {
        scratch[i] = damping.applyAsDouble(from + i);
      }
      for (int j = 0; j < p; j++) {
        multiply(test[j], scratch, f[j]);
      }
    }

    void addSensitivity(double[] sums) {
      for (int j = 0; j < p; j++) {
        System.arraycopy(efficient[j], from, y[j], 0, size);
      }
      for (int j = 0; j < p; j++) {
        multiply(mass, f[j], scratch);
        Products.addEach(scratch, y, 0, size, sums, j * p);
      }
    }

    void overwrite(double[] inverse) {
      for (int j = 0; j < p; j++) {
        Arrays.fill(scratch, 0);
        for (int k = 0; k < p; k++) {
          Matrices.add(scratch, inverse[j * p + k], f[k]);
        }
        System.arraycopy(scratch, 0, efficient[j], from, size);
      }
    }

    private void multiply(double[] byRow, double[] factors, double[] out) {
      for (int i = 0; i < size; i++) {
        out[i] = byRow[from + i] * factors[i];
      }
    }
  }
}
