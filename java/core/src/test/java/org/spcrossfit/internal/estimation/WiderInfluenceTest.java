package org.spcrossfit.internal.estimation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.junit.jupiter.api.Test;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Workers;

class WiderInfluenceTest {
  private static final double[] MASS = {1, 1, 1, 1};

  /** The second version doubles the sum of the two estimates, and halves their difference. */
  @Test
  void onlyTheDirectionThatGrowsIsStretched() {
    double[] sum = {1, 1, -1, -1};
    double[] difference = {3, -3, 3, -3};
    double[][] wider =
        WiderInfluence.of(
            join(1, sum, 1, difference), join(2, sum, 0.5, difference), MASS, new Workers(1));
    double[][] expected = join(2, sum, 1, difference);
    assertArrayEquals(expected[0], wider[0], 1e-12);
    assertArrayEquals(expected[1], wider[1], 1e-12);
  }

  private static double[][] join(double a, double[] sum, double b, double[] difference) {
    double[] common = Matrices.plus(new double[4], a, sum);
    return new double[][] {
      Matrices.plus(common, b, difference), Matrices.plus(common, -b, difference)
    };
  }
}
