package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.spcrossfit.internal.nuisance.SplineHat;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Residuals on one map, with what the fit has taken out of them: all that measuring their
 * clustering needs. It is a whole pattern, one image of many, or the contrast of two types.
 *
 * @param mass the residuals' variance on each row, were events independent
 * @param residual on each row, where those are the events; null if it is the counts less the mass
 * @param splines null with no nuisance
 */
@SuppressWarnings("ArrayRecordComponent")
record ResidualField(
    Quadrature quadrature,
    double[] mass,
    double[] damping,
    double[] residual,
    double[][] efficient,
    double[][] influence,
    Splines splines,
    double[] refit) {

  /** Adds one row of the splines' functions, times a weight, to the sums from {@code at}. */
  @FunctionalInterface
  interface RowAdder {
    void add(int row, double weight, double[] sums, int at);
  }

  /** As in a {@code SplineHat}, but on this field's rows. */
  @SuppressWarnings("ArrayRecordComponent")
  record Splines(RowAdder rows, DMatrixRMaj root, double[][] gram) {}

  /** The part of a fit that lies in an image, whose rows start at {@code from}. */
  static ResidualField of(Quadrature image, int from, FittedColumns fit) {
    UnaryOperator<double[]> own = values -> Piece.range(values, from, image.rows());
    SplineHat hat = fit.splines();
    return new ResidualField(
        image,
        own.apply(fit.mass()),
        own.apply(fit.damping()),
        null,
        each(fit.efficient(), own),
        each(fit.influence(), own),
        hat == null
            ? null
            : new Splines(
                (row, weight, sums, at) -> hat.addRow(from + row, weight, sums, at),
                hat.root(),
                hat.gram()),
        own.apply(fit.refit()));
  }

  /**
   * Two types, as if there were no others: among their events, whether each is of the one, less its
   * chance q of being so. Its variance is q(1 - q).
   */
  static ResidualField of(Piece pair, FittedColumns fit, Workers workers) {
    Quadrature image = pair.image();
    double[] mass = new double[image.rows()];
    double[] residual = new double[mass.length];
    double[] chances = new double[fit.mass().length];
    int[] type = image.events().type();
    for (int event = 0; event < type.length; event++) {
      int row = image.eventRow()[event];
      double both = fit.mass()[pair.one(row)] + fit.mass()[pair.other(row)];
      if ((type[event] == pair.one() || type[event] == pair.other()) && both > 0) {
        double q = fit.mass()[pair.one(row)] / both;
        mass[row] = q * (1 - q);
        residual[row] = (type[event] == pair.one() ? 1 : 0) - q;
        chances[pair.one(row)] = q;
        chances[pair.other(row)] = 1 - q;
      }
    }
    UnaryOperator<double[]> difference =
        values ->
            values == null
                ? null
                : IntStream.range(0, mass.length)
                    .mapToDouble(row -> values[pair.one(row)] - values[pair.other(row)])
                    .toArray();
    SplineHat hat = fit.splines();
    Splines splines =
        hat == null
            ? null
            : new Splines(
                (row, weight, sums, at) -> {
                  hat.addRow(pair.one(row), weight, sums, at);
                  hat.addRow(pair.other(row), -weight, sums, at);
                },
                hat.root(),
                pair.types() == 2 ? hat.gram() : hat.gram(chances, workers));
    return new ResidualField(
        image,
        mass,
        null,
        residual,
        each(fit.efficient(), difference),
        each(fit.influence(), difference),
        splines,
        difference.apply(fit.refit()));
  }

  private static double[][] each(double[][] columns, UnaryOperator<double[]> change) {
    return Arrays.stream(columns).map(change).toArray(double[][]::new);
  }
}
