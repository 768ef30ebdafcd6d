package org.spcrossfit.internal.estimation;

import static org.spcrossfit.api.SpcrossfitException.convergence;

import java.util.Arrays;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Workers;

/**
 * Checks that there are events enough to estimate each parameter.
 *
 * <p>How well the events support each parameter.
 *
 * @param step the Newton step from the fit to all events
 * @param error the standard errors there, if the events were independent
 * @param leastEvents the fewest events on which any parameter effectively rests: (Σ μỹ²)² / Σ μỹ⁴,
 *     which for a rare factor level is the number of its events
 */
@SuppressWarnings("ArrayRecordComponent")
public record ParameterSupport(double[] step, double[] error, double leastEvents) {
  /** The usual rule of thumb for a maximum likelihood estimate to be nearly unbiased. */
  private static final double EVENTS_PER_PARAMETER = 10;

  public static ParameterSupport of(NuisanceFits nuisanceFits, Workers workers) {
    Likelihood likelihood = nuisanceFits.likelihood();
    int p = nuisanceFits.anchor().length;
    int fourthAt = p + p * p;
    Profile whole =
        Profile.whole(
            likelihood,
            nuisanceFits.anchor(),
            nuisanceFits.smoother() == null
                ? nuisanceFits.mean()
                : nuisanceFits.smoother().curve());
    double[] sums =
        whole.sum(
            nuisanceFits.anchor(),
            fourthAt + p,
            workers,
            (sample, block, into) -> {
              likelihood.score(sample, block);
              block.addThetaMoments(into, 0, p);
              for (int j = 0; j < p; j++) {
                double[] y = block.dTheta[j];
                for (int i = 0; i < block.size; i++) {
                  y[i] *= y[i] * y[i] * y[i];
                }
                into[fourthAt + j] += block.dot(y, block.information);
              }
            });
    double least = Double.POSITIVE_INFINITY;
    for (int j = 0; j < p; j++) {
      least = Math.min(least, Math.pow(sums[p + j * p + j], 2) / sums[fourthAt + j]);
    }
    Matrices.Inverse inverse = Scoring.invert(Matrices.symmetric(sums, p, p), new double[0]);
    double[] error = new double[p];
    Arrays.setAll(error, j -> Math.sqrt(inverse.matrix().get(j, j)));
    return new ParameterSupport(inverse.times(Arrays.copyOf(sums, p)), error, least);
  }

  /** Whether each of this many folds can be fitted by itself. */
  public boolean suffices(int folds) {
    return leastEvents >= EVENTS_PER_PARAMETER * folds;
  }

  /**
   * On the way to infinity the objective levels off, but each step still moves log λ by about 1.
   */
  public void requireFinite(int parameter, String name, double range) {
    // A penalty leaves a step too, so the information must also have drained away.
    if (Math.abs(step[parameter]) * range > 0.2 && error[parameter] * range > 100) {
      throw convergence(
          "The fit did not converge: the estimate of %s is infinite, because some of its values"
              + " have no events. Remove the term, or merge those values with others.",
          name);
    }
  }
}
