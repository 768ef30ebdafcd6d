package org.spcrossfit.internal.nuisance;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.internal.choice.KernelShape;
import org.spcrossfit.internal.support.Workers;

/** The smoothers' building blocks against numerical integrals and dense sums. */
class SmoothingAlgebraTest {
  private static final Workers WORKERS = new Workers(1);

  private static double integral(DoubleUnaryOperator f, double from, double to) {
    int steps = 20_000;
    double sum = 0;
    for (int i = 0; i < steps; i++) {
      sum += f.applyAsDouble(from + (to - from) * (i + 0.5) / steps);
    }
    return sum * (to - from) / steps;
  }

  private static DoubleUnaryOperator function(BasisAxis axis, SimpleMatrix vectors, int k) {
    return z -> {
      int[] columns = new int[4];
      double[] values = new double[4];
      axis.evaluate(z, columns, values, 0);
      double sum = 0;
      for (int a = 0; a < 4; a++) {
        sum += values[a] * vectors.get(columns[a], k);
      }
      return sum;
    };
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void roughnessIsTheIntegratedSquaredSecondDerivative(boolean cyclic) {
    double[] knots =
        cyclic ? new double[] {0, 0.2, 0.4, 0.6, 0.8, 1} : new double[] {0, 0.1, 0.35, 0.5, 1};
    BasisAxis axis = new SplineAxis(knots, cyclic);
    BasisAxis.Spectrum spectrum = axis.spectrum();
    for (int k = 0; k < axis.size(); k++) {
      DoubleUnaryOperator f = function(axis, spectrum.vectors(), k);
      double h = 1e-5;
      DoubleUnaryOperator bend =
          z -> (f.applyAsDouble(z + h) - 2 * f.applyAsDouble(z) + f.applyAsDouble(z - h)) / (h * h);
      double roughness = spectrum.roughness()[k];
      assertEquals(1, integral(z -> Math.pow(f.applyAsDouble(z), 2), 0, 1), 1e-5);
      assertEquals(
          roughness,
          integral(z -> Math.pow(bend.applyAsDouble(z), 2), 0, 1),
          1e-3 * (1 + roughness));
      if (cyclic) {
        assertEquals(f.applyAsDouble(0.13), f.applyAsDouble(-2.87), 1e-10);
      }
    }
  }

  /** The marginal likelihood of the data, with a vague prior on the unpenalised functions. */
  @Test
  void remlMaximisesTheDenseMarginalLikelihood() {
    int n = 120;
    Random random = new Random(1);
    double[][] z = {random.doubles(n).toArray(), random.doubles(n).toArray()};
    BasisAxis axis = new SplineAxis(new double[] {0, 0.25, 0.5, 0.75, 1}, false);
    List<SmoothTerm> terms =
        List.of(
            new SmoothTerm("a", List.of("0"), List.of(axis)),
            new SmoothTerm("b", List.of("1"), List.of(axis)));
    Basis basis = new Basis(terms, name -> z[Integer.parseInt(name)], n, WORKERS);
    SimpleMatrix raw = new SimpleMatrix(n, basis.size());
    SimpleMatrix y = new SimpleMatrix(n, 1);
    for (int row = 0; row < n; row++) {
      basis.addRow(row, 1, raw.getDDRM().data, row * basis.size());
      y.set(row, 3 * Math.sin(7 * z[0][row]) + 8 * z[1][row] * z[1][row] + random.nextGaussian());
    }
    var gram = raw.transpose().mult(raw).getDDRM();
    Roughness roughness = new Roughness(basis, gram);
    assertEquals(basis.size() - 1, roughness.size());
    double[] b = roughness.rotate(raw.transpose().mult(y).getDDRM().data);
    double[] chosen = new Reml(roughness, roughness.rotate(gram)).choose(b, 1, null, WORKERS);
    SimpleMatrix x = new SimpleMatrix(n, roughness.size());
    for (int row = 0; row < n; row++) {
      x.setRow(row, 0, roughness.rotate(raw.getRow(row).getDDRM().data));
    }
    double best = deviance(x, y, roughness.penalty(chosen, roughness.size()));
    for (double[] move :
        new double[][] {{0.3, 0}, {-0.3, 0}, {0, 0.3}, {0, -0.3}, {3, 3}, {-3, -3}}) {
      double[] other = {chosen[0] + move[0], chosen[1] + move[1]};
      assertTrue(deviance(x, y, roughness.penalty(other, roughness.size())) > best);
    }
  }

  private static double deviance(SimpleMatrix x, SimpleMatrix y, double[] penalty) {
    SimpleMatrix prior = new SimpleMatrix(penalty.length, penalty.length);
    for (int i = 0; i < penalty.length; i++) {
      prior.set(i, i, penalty[i] > 0 ? 1 / penalty[i] : 1e6);
    }
    SimpleMatrix covariance =
        x.mult(prior).mult(x.transpose()).plus(SimpleMatrix.identity(x.getNumRows()));
    return y.dot(covariance.solve(y)) + Math.log(covariance.determinant());
  }

  @ParameterizedTest
  @EnumSource(KernelShape.class)
  void higherOrderKernelsCancelTheirMoments(KernelShape kernel) {
    for (int[] pair : new int[][] {{4, 2}, {6, 2}, {6, 4}}) {
      assertEquals(
          0,
          integral(u -> Math.pow(u, pair[1]) * KernelWindow.weight(kernel, pair[0], u), 0, 10),
          1e-6);
    }
  }

  @Test
  void separableSmoothingEqualsTheDenseSum() {
    List<BinAxis> axes = List.of(new BinAxis(0, 6, 7, false), new BinAxis(0, 9, 9, true));
    double[] binned = new Random(2).doubles(63).toArray();
    double[] dense = new double[63];
    for (int g = 0; g < 63; g++) {
      for (int h = 0; h < 63; h++) {
        int around = Math.abs(g / 7 - h / 7);
        dense[g] +=
            binned[h]
                * KernelWindow.weight(KernelShape.BIWEIGHT, 2, (g % 7 - h % 7) / 2.5)
                * KernelWindow.weight(KernelShape.BIWEIGHT, 2, Math.min(around, 9 - around) / 3.5);
      }
    }
    assertArrayEquals(
        dense,
        new KernelWindow(axes, KernelShape.BIWEIGHT, 2, new double[] {2.5, 3.5}).smooth(binned),
        1e-12);
  }
}
