package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Bundle;

/**
 * The clustering of one margin: how much of each component explains the power in the bands.
 *
 * @param amounts each component's part of g - 1 at lag 0
 * @param observed each band's power, over what independent events would leave in it
 * @param fitted the same under the fitted g
 * @param df each band's degrees of freedom
 */
@SuppressWarnings("ArrayRecordComponent")
record PowerFit(Mesh mesh, double[] amounts, double[] observed, double[] fitted, double[] df) {
  private static final int ROUNDS = 12;

  /** The share of its last value that the fitted power keeps in a round, which stops cycles. */
  private static final double INERTIA = 0.3;

  /** Keeps a band that the fit has all but emptied from counting for nothing. */
  private static final double LEAST_DF = 0.3;

  /**
   * Maximises the bands' gamma likelihood, by least squares with weights from the last round.
   *
   * @param expected by band, the power of the Poisson part and then of a unit of each component
   */
  static PowerFit of(Mesh mesh, BandPower power, double[][] expected) {
    int bands = expected.length;
    double[] poisson = Arrays.stream(expected).mapToDouble(row -> row[0]).toArray();
    double[] excess = Matrices.plus(power.observed(), -1, poisson);
    double[] fitted = new double[bands];
    Arrays.setAll(fitted, j -> Math.max(power.observed()[j], poisson[j]));
    double[] df = new double[bands];
    double[] weight = new double[bands];
    double[][] columns = new double[expected[0].length - 1][bands];
    double[] amounts = new double[columns.length];

    for (int round = 0; round < ROUNDS; round++) {
      for (int j = 0; j < bands; j++) {
        double share = poisson[j] / fitted[j];
        double whole = share * power.poissonDf()[j] + (1 - share) * power.clusteredDf()[j];
        df[j] = Math.max(LEAST_DF, whole * poisson[j] / power.poisson()[j]);
        weight[j] = Math.sqrt(df[j]) / fitted[j];
        for (int k = 0; k < columns.length; k++) {
          columns[k][j] = weight[j] * Math.max(0, expected[j][1 + k]);
        }
      }
      amounts = NonNegativeLeastSquares.solve(columns, Matrices.product(excess, weight));
      for (int j = 0; j < bands; j++) {
        double model = poisson[j];
        for (int k = 0; k < columns.length; k++) {
          model += amounts[k] * columns[k][j] / weight[j];
        }
        fitted[j] = INERTIA * fitted[j] + (1 - INERTIA) * model;
      }
    }
    return new PowerFit(mesh, amounts, over(power.observed(), poisson), over(fitted, poisson), df);
  }

  private static double[] over(double[] power, double[] poisson) {
    return IntStream.range(0, power.length).mapToDouble(j -> power[j] / poisson[j]).toArray();
  }

  boolean clustered() {
    return Arrays.stream(amounts).anyMatch(amount -> amount > 0);
  }

  List<ScaleFit.Band> bands() {
    Grid grid = mesh.grid();
    double side = grid == null ? Double.NaN : mesh.longestWave();
    double period = mesh.edges() == null ? Double.NaN : mesh.slowestWave();
    int inSpace = grid == null ? 1 : Octaves.bands(grid, side);
    return IntStream.range(0, df.length)
        .mapToObj(
            j ->
                new ScaleFit.Band(
                    mesh.margin(),
                    Math.scalb(side, -(j % inSpace)),
                    Math.scalb(period, -(j / inSpace)),
                    observed[j],
                    fitted[j],
                    df[j]))
        .toList();
  }

  Bundle toBundle() {
    return mesh.toBundle()
        .put("amounts", amounts)
        .put("observed", observed)
        .put("fitted", fitted)
        .put("df", df);
  }

  static PowerFit fromBundle(Bundle saved) {
    return new PowerFit(
        Mesh.fromBundle(saved),
        saved.doubles("amounts"),
        saved.doubles("observed"),
        saved.doubles("fitted"),
        saved.doubles("df"));
  }
}
