package org.spcrossfit.internal.estimation;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Workers;

/** Guan, Jalilian and Waagepetersen's estimator, with g held at its preliminary estimate. */
public final class QuasiLikelihood {
  private final Reweighting reweighting;
  private final Likelihood likelihood;
  private final PairOperator pairs;
  private final Workers workers;

  /**
   * Whether the intercept keeps its ordinary equation, as it does inside a nuisance. The other
   * estimates are as efficient either way. Under a g with very wide clusters its optimal equation
   * rests on the window's edge, and has no root if the edge is empty.
   */
  private final boolean keepsTotal;

  public QuasiLikelihood(
      Reweighting reweighting, PairOperator pairs, Options options, Workers workers) {
    this.reweighting = reweighting;
    this.likelihood = reweighting.likelihood();
    this.pairs = pairs;
    this.workers = workers;
    Link link = likelihood.link();
    keepsTotal =
        Chosen.byScale(options) && link.logLinear() && link.names().get(0).equals(Link.INTERCEPT);
  }

  public Reweighting.Result solve(Linearisation start) {
    int first = keepsTotal ? 1 : 0;
    int p = start.theta().length;
    QuasiWeights weights = weights(p - first);
    AtomicInteger round = new AtomicInteger();
    return reweighting.iterate(
        start,
        QuasiWeights.ROUGH_ROUNDS,
        fit -> {
          double[][] test = fit.efficient(workers);
          double[][] optimal =
              weights.inRound(
                  round.getAndIncrement(),
                  Arrays.copyOfRange(test, first, p),
                  fit.mass(),
                  projection(fit),
                  workers);
          System.arraycopy(optimal, 0, test, first, optimal.length);
          return test;
        });
  }

  /**
   * The influence, allowing for the weights' dependence on θ. That makes the equation's slope Σ φ ỹ
   * μ (1 + Ẑ), where Ẑ is the best linear prediction of the clusters. Ẑ has mean 0, but with a few
   * dense clusters the slope may be far from its mean, and may change on the way to the true θ. So
   * the flatter of the observed and the expected slope is used.
   *
   * @param expected the influence under the expected slope
   */
  public double[][] cautiousInfluence(Reweighting.Result result, double[][] expected) {
    Linearisation fit = result.fit();
    double[][] observed =
        fit.influence(
            result.test(),
            weights(1)
                .predictedCounts(likelihood.quadrature(), fit.mass(), projection(fit), workers),
            workers);
    return WiderInfluence.of(expected, observed, fit.mass(), workers);
  }

  private QuasiWeights weights(int columns) {
    return new QuasiWeights(
        pairs, likelihood.quadrature().events().replicates(), columns, likelihood.maxIterations());
  }

  private Projection projection(Linearisation fit) {
    double[] mass = fit.mass();
    if (!keepsTotal) {
      return reweighting.projection(fit, mass);
    }
    double total = Arrays.stream(mass).sum();
    return vector -> {
      double mean = Matrices.dot(vector, mass) / total;
      return Arrays.stream(vector).map(value -> value - mean).toArray();
    };
  }
}
