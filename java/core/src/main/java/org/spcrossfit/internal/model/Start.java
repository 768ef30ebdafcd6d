package org.spcrossfit.internal.model;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * Where the solver starts: θ, and a constant nuisance that gives about the right number of events.
 *
 * @param timeShift what is added to η from row {@code spaceRows} on, in the margins layout
 */
@SuppressWarnings("ArrayRecordComponent")
public record Start(double[] theta, double eta, double timeShift, int spaceRows) {
  public static Start of(Likelihood likelihood, Options options, Workers workers) {
    Quadrature quadrature = likelihood.quadrature();
    int space = quadrature.spaceRows();
    Link one = likelihood.link() instanceof TypesLink types ? types.ofOne() : likelihood.link();
    double level =
        likelihood.link() instanceof TypesLink types
            ? logOdds(likelihood, types)
            : logRate(likelihood, 0, space);
    if (one instanceof GeneralLink link) {
      return general(likelihood, link, level, options, workers);
    }
    double[] theta = new double[one.size()];
    if (one.names().indexOf(Link.INTERCEPT) == 0) {
      theta[0] = level;
      return new Start(forAll(likelihood, theta), 0, 0, space);
    }
    double shift =
        space < quadrature.rows() ? logRate(likelihood, space, quadrature.rows()) - level : 0;
    return new Start(forAll(likelihood, theta), level, shift, space);
  }

  private static double[] forAll(Likelihood likelihood, double[] theta) {
    return likelihood.link() instanceof TypesLink types ? types.forEach(theta) : theta;
  }

  /** Those of the average type against the controls. */
  private static double logOdds(Likelihood likelihood, TypesLink link) {
    int[] type = likelihood.quadrature().events().type();
    double controls = (double) Arrays.stream(type).filter(k -> k == 0).count();
    double offset = link.offset() == null ? 0 : Arrays.stream(link.offset()).average().orElse(0);
    return Math.log((type.length - controls) / (link.types() - 1) / controls) - offset;
  }

  public NuisanceCurve curve() {
    return block -> {
      for (int i = 0; i < block.size; i++) {
        block.eta[i] = block.from + i < spaceRows ? eta : eta + timeShift;
      }
    };
  }

  private static double logRate(Likelihood likelihood, int from, int to) {
    double[] weight = likelihood.quadrature().weight();
    double[] offset = likelihood.intensity().offset();
    double exposure = 0;
    for (int row = from; row < to; row++) {
      exposure += offset == null ? weight[row] : weight[row] * Math.exp(offset[row]);
    }
    if (!(exposure > 0) || Double.isInfinite(exposure)) {
      throw input(
          "The baseline's integral is %s. An offset is on the log scale: write offset(log(b)).",
          exposure);
    }
    return Math.log(likelihood.quadrature().events().size() / exposure);
  }

  /** η may be a log rate, a rate or neither, so the likeliest of these is taken. */
  private static Start general(
      Likelihood likelihood, GeneralLink link, double level, Options options, Workers workers) {
    Double given = options.start().get(Expression.ETA);
    double[] candidates =
        given == null ? new double[] {level, Math.exp(level), 0} : new double[] {given};
    Start best = null;
    double most = Double.NEGATIVE_INFINITY;
    for (double eta : candidates) {
      double[] theta = forAll(likelihood, link.start(options, eta));
      double value =
          Profile.whole(likelihood, theta, NuisanceCurve.constant(eta)).at(theta, workers).value();
      if (value > most) {
        most = value;
        best = new Start(theta, eta, 0, likelihood.quadrature().rows());
      }
    }
    if (best == null) {
      double[] theta = forAll(likelihood, link.start(options, candidates[0]));
      double[] values =
          likelihood.intensity().values(theta, NuisanceCurve.constant(candidates[0]), workers);
      throw input(
          "The intensity is not positive and finite at %d of %d places with the starting values"
              + " %s. Change start (it may include eta), or write the model so that it stays"
              + " positive.",
          Arrays.stream(values).filter(value -> !Double.isFinite(value)).count(),
          values.length,
          options.start());
    }
    return best;
  }
}
