package org.spcrossfit.internal.scales;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.spcrossfit.internal.model.Matrices;

class NonNegativeLeastSquaresTest {
  /** The optimum has no slope along a positive entry, and none that points upwards at a zero. */
  @Test
  void theSolutionMeetsTheConditionsForAnOptimum() {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int rows = 1 + random.nextInt(12);
      double[][] columns = new double[1 + random.nextInt(12)][];
      Arrays.setAll(
          columns, k -> k % 5 == 4 ? columns[0] : random.doubles(rows, -0.3, 1).toArray());
      double[] b = random.doubles(rows, -1, 2).toArray();
      double[] x = NonNegativeLeastSquares.solve(columns, b);
      double[] residual = b.clone();
      for (int k = 0; k < x.length; k++) {
        Matrices.add(residual, -x[k], columns[k]);
      }
      for (int k = 0; k < x.length; k++) {
        double slope = Matrices.dot(columns[k], residual);
        assertTrue(x[k] >= 0 && (x[k] > 0 ? Math.abs(slope) : slope) < 1e-6, "trial " + trial);
      }
    }
  }
}
