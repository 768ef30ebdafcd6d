package org.spcrossfit.internal.nuisance;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.spcrossfit.internal.pcf.Scenes.DEFAULTS;
import static org.spcrossfit.internal.pcf.Scenes.SQUARE;
import static org.spcrossfit.internal.pcf.Scenes.WORKERS;
import static org.spcrossfit.internal.pcf.Scenes.column;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.LogLinearLink;
import org.spcrossfit.internal.model.RowIntensity;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.model.Scoring.Quadratic;
import org.spcrossfit.internal.nuisance.Moments.Extent;
import org.spcrossfit.internal.pcf.Scenes;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Quadrature;

/** The unrolled passes and their shortcuts against dense matrices, with a mostly-zero target. */
class MomentsTest {
  private static final double[] THETA = {0.4};
  private static final double[] KNOTS = {0, 0.2, 0.4, 0.6, 0.8, 1};

  private record Fitted(Likelihood likelihood, BasisCurve curve, SimpleMatrix target, Sample part) {
    Moments moments(Extent extent) {
      return Moments.of(likelihood, part, THETA, curve, curve.basis(), extent, WORKERS);
    }
  }

  private static Fitted fitted(boolean logistic) {
    Random random = new Random(1);
    Points events = Points.of(random.doubles(400).toArray(), random.doubles(400).toArray());
    Discretiser discretiser = Scenes.space(SQUARE, 27, 23, DEFAULTS.seed(1));
    Quadrature rows = logistic ? discretiser.logistic(events) : discretiser.exact(events, false);
    double[] target = column(rows, (x, y, t) -> x + y > 1.4 ? x : 0);
    Map<String, double[]> variables =
        Map.of("x", column(rows, (x, y, t) -> x), "y", column(rows, (x, y, t) -> y));
    List<SmoothTerm> terms =
        List.of(
            new SmoothTerm("open", List.of("x"), List.of(new SplineAxis(KNOTS, false))),
            new SmoothTerm("cyclic", List.of("y"), List.of(new SplineAxis(KNOTS, true))));
    Basis basis = new Basis(terms, variables::get, rows.rows(), WORKERS);
    var link = new LogLinearLink(List.of(new Design.Column("a", target)), false, new double[1]);
    return new Fitted(
        new Likelihood(rows, new RowIntensity(rows.rows(), link, null), 10),
        new BasisCurve(basis, random.doubles(basis.size(), 2.5, 3.5).toArray(), new double[0][]),
        new SimpleMatrix(target),
        Sample.of(rows, event -> event % 5 > 0, 0.8));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPassEqualsTheDenseProducts(boolean logistic) {
    Fitted fit = fitted(logistic);
    Quadrature rows = fit.likelihood.quadrature();
    Basis basis = fit.curve.basis();
    SimpleMatrix dense = new SimpleMatrix(rows.rows(), basis.size());
    SimpleMatrix weighted = dense.copy();
    double[] residual = new double[rows.rows()];
    for (int row = 0; row < rows.rows(); row++) {
      double[] line = new double[basis.size()];
      basis.addRow(row, 1, line, 0);
      double lambda =
          Math.exp(basis.times(fit.curve.coefficients(), row) + THETA[0] * fit.target.get(row));
      int count = fit.part.counts()[row];
      double p = logistic ? lambda / (lambda + rows.dummyDensity()[row]) : 0;
      double mean =
          logistic ? p * (rows.weight()[row] > 0 ? 0.8 : count) : 0.8 * rows.weight()[row] * lambda;
      residual[row] = count - mean;
      dense.setRow(row, 0, line);
      weighted.setRow(row, 0, Arrays.stream(line).map(b -> b * mean * (1 - p)).toArray());
    }
    Moments moments = fit.moments(Extent.JOINT);
    assertArrayEquals(product(dense, new SimpleMatrix(residual)), moments.score(), 1e-9);
    assertArrayEquals(product(weighted, dense), moments.gram().data, 1e-9);
    assertArrayEquals(product(weighted, fit.target), moments.cross()[0], 1e-9);
  }

  private static double[] product(SimpleMatrix transposed, SimpleMatrix other) {
    return transposed.transpose().mult(other).getDDRM().data;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSamplesModelFromItsEventsEqualsAPass(boolean logistic) {
    Fitted fit = fitted(logistic);
    Moments raw = fit.moments(Extent.NUISANCE);
    Roughness roughness = new Roughness(fit.curve.basis(), raw.gram());
    Moments pass = raw.in(roughness);
    Quadratic model =
        new SampleModels(fit.likelihood, THETA, fit.curve, roughness, pass.gram(), WORKERS)
            .of(fit.part);
    assertEquals(pass.value(), model.value(), 1e-9);
    assertArrayEquals(pass.score(), model.gradient(), 1e-9);
  }
}
