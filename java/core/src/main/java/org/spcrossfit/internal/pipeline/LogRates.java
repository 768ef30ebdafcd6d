package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.RowIntensity;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.support.Workers;

/**
 * A saved model's log intensity on a design's rows, with its derivatives. Where types are compared
 * it is each type's log chance, on a row for each.
 *
 * <p>A <em>gradient</em> holds a quantity's derivatives in θ, then in the coefficients of the
 * nuisance, and last in a constant that is added to log λ everywhere.
 */
public final class LogRates {
  private final int types;
  private final double[] log;
  private final double[] eta;
  private final double[] dEta;
  private final double[][] dTheta;
  private final Basis basis;

  LogRates(FittedModel model, Design design, Options options, Workers workers) {
    RowIntensity intensity = model.intensity(design, options);
    types = intensity.link().types();
    Variables variables = new Variables(design, types);
    basis = new Basis(model.terms(), variables, intensity.rows(), workers);
    log = new double[intensity.rows()];
    eta = new double[log.length];
    dEta = new double[log.length];
    dTheta = new double[model.theta().length][log.length];
    intensity.each(
        model.theta(),
        model.level(basis, model.coefficients(), variables),
        workers,
        block -> {
          System.arraycopy(block.logIntensity, 0, log, block.from, block.size);
          System.arraycopy(block.eta, 0, eta, block.from, block.size);
          System.arraycopy(block.dEta, 0, dEta, block.from, block.size);
          for (int j = 0; j < dTheta.length; j++) {
            System.arraycopy(block.dTheta[j], 0, dTheta[j], block.from, block.size);
          }
        });
  }

  /** Makes the rows on which the formula had no finite value NaN, or -∞ where the baseline is 0. */
  LogRates without(Gaps gaps) {
    double[] ones = new double[log.length / types];
    Arrays.fill(ones, 1);
    double[] marks = gaps.restore(ones);
    for (int row = 0; row < log.length; row++) {
      log[row] = marks[row / types] == 1 ? log[row] : Math.log(marks[row / types]);
    }
    return this;
  }

  /** The rows of one place: 1, unless types are compared. */
  public int types() {
    return types;
  }

  /** On a row. */
  public double log(int row) {
    return log[row];
  }

  public double[] eta() {
    return eta;
  }

  /** ∂ log λ / ∂η; where types are compared, that of the log odds. */
  public double[] dEta() {
    return dEta;
  }

  /** ∂ log λ / ∂θ, by parameter. */
  public double[][] dTheta() {
    return dTheta;
  }

  /** A gradient of zeros. */
  public double[] gradient() {
    return new double[dTheta.length + basis.size() + 1];
  }

  /** Adds a multiple of the gradient of log λ on a row. */
  public void add(double[] gradient, int row, double factor) {
    for (int j = 0; j < dTheta.length; j++) {
      gradient[j] += factor * dTheta[j][row];
    }
    basis.addRow(row, factor * dEta[row], gradient, dTheta.length);
    gradient[gradient.length - 1] += factor;
    int first = row - row % types;
    for (int other = first + 1; other < first + types; other++) {
      basis.addRow(other, -factor * Math.exp(log[other]) * dEta[other], gradient, dTheta.length);
    }
  }

  /**
   * The log intensity at a place, or the log of a type's over the controls'. The controls are type
   * 0.
   */
  public double rate(int place, int type) {
    return log[place * types + type] - (type == 0 ? 0 : log[place * types]);
  }

  /** Adds a multiple of the gradient of {@link #rate}. */
  public void addRate(double[] gradient, int place, int type, double factor) {
    add(gradient, place * types + type, factor);
    if (type > 0) {
      add(gradient, place * types, -factor);
    }
  }
}
