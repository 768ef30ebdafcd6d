package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/** Fits on finer and finer grids, until the integral's error no longer moves the estimates. */
final class Refinement {
  /** In standard errors. Two grids with independent errors of this size agree to a tenth of one. */
  private static final double SETTLED = 0.07;

  /** A finer grid aims lower, since a near miss would cost a whole further fit. */
  private static final double AIM = 0.05;

  /** An error below this lowers 95% coverage by under half a point. */
  private static final double NOTABLE = 0.2;

  private static final double MOST_ROWS = 4_000_000;
  private static final double LARGEST_STEP = 8;
  private static final double BLIND_STEP = 4;

  private Refinement() {}

  static FitResult fit(Job job, Preparer coarsest, Workers workers) {
    Preparer preparer = coarsest;
    Prepared prepared = preparer.prepare(job.events(), workers);
    if (!applies(job)) {
      return new Fitter(job, prepared, workers).finish(new Remarks(), 0);
    }
    while (IntegralError.missesEvents(prepared) && finer(job, prepared, BLIND_STEP) > 0) {
      preparer = preparer.refined(finer(job, prepared, BLIND_STEP), workers);
      prepared = preparer.prepare(job.events(), workers);
    }
    if (IntegralError.missesEvents(prepared) && prepared.design().intercept()) {
      throw input(
          "The grid is too coarse for this formula: the events lie where a term is more extreme than on any cell, so it has no estimate. Raise resolution, unless the events lie on the very features that the term measures.");
    }
    Fitter fitter = new Fitter(job, prepared, workers);
    double error = fitter.integralError(preparer);
    for (int next = finer(job, prepared, step(error));
        error > SETTLED && next > 0;
        next = finer(job, prepared, step(error))) {
      Preparer refined = preparer.refined(next, workers);
      try {
        prepared = refined.prepare(job.events(), workers);
        fitter = new Fitter(job, prepared, workers);
      } catch (SpcrossfitException e) {
        if (e.kind() == SpcrossfitException.Kind.MEMORY) {
          break; // The coarser fit stands, with a warning of its error.
        }
        throw e;
      }
      preparer = refined;
      error = fitter.integralError(preparer);
    }
    return fitter.finish(remarks(preparer.resolution(), error), preparer.resolution());
  }

  /** A user's trees make any function of x and y rough, which no grid would settle. */
  private static boolean applies(Job job) {
    Domain domain = job.domain();
    boolean coordinatesAlone = !job.reads().readsFunction() && domain.distances().isEmpty();
    return Chosen.approx(job.options()) == Approx.EXACT
        && !job.study().comparesTypes()
        && job.domains().stream().anyMatch(Domain::continuous)
        && !(coordinatesAlone && NuisanceLearner.of(job.options()).runsUserCode());
  }

  /** The error falls with the square of the cells' side. */
  private static double step(double error) {
    return Math.min(LARGEST_STEP, Math.max(2, Math.sqrt(error / AIM)));
  }

  /**
   * The resolution that divides each pixel by {@code step}, or by less if it must; 0 if there is
   * none.
   */
  private static int finer(Job job, Prepared prepared, double step) {
    Quadrature quadrature = prepared.quadrature();
    double rows = Math.max(quadrature.pixels(), quadrature.rows() - quadrature.events().size());
    double allowed = Math.min(step, Math.floor(Math.sqrt(MOST_ROWS / rows)));
    double pixels =
        quadrature.byImage().stream().mapToDouble(Refinement::pixelsAlong).max().orElseThrow();
    return job.options().resolution() > 0 || allowed < 2
        ? 0
        : (int) Math.floor(allowed * pixels + Intervals.SAME_EDGE);
  }

  private static double pixelsAlong(Quadrature image) {
    double[] box = image.window().box();
    return Math.max(box[2] - box[0], box[3] - box[1])
        / Math.max(image.grid().dx(), image.grid().dy());
  }

  private static Remarks remarks(int resolution, double error) {
    Remarks remarks = new Remarks();
    if (resolution > 0) {
      remarks
          .notes()
          .add(
              "The formula varies within the usual cells, so the grid was refined to resolution = %d."
                  .formatted(resolution));
    }
    if (error > NOTABLE) {
      remarks
          .warnings()
          .add(
              "The grid is too coarse for this formula: the error of the integral may move an estimate by %s Poisson standard errors. Raise resolution, or use approx = \"logistic\", which has no grid."
                  .formatted(Wording.number(error, 2)));
    }
    return remarks;
  }
}
