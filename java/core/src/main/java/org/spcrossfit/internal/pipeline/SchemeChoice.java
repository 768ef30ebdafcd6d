package org.spcrossfit.internal.pipeline;

import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.quadrature.Limits;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;

/** Turns to the logistic scheme when the user chose none and the exact one cannot fit in memory. */
final class SchemeChoice {
  /** Less than the smallest model with a smooth takes. */
  private static final double BYTES_PER_CELL = 100;

  private SchemeChoice() {}

  /** The job as it will be fitted, as far as can be told before any work. */
  static Job planned(Job job) {
    return isOurs(job) && !exactFits(job) ? logistic(job) : job;
  }

  static boolean exactFits(Job job) {
    double pixels =
        job.study().hasImages()
            ? job.study().images().stream()
                .mapToDouble(image -> Study.within(image.name(), image.domain()::pixels))
                .sum()
            : job.domain().pixels();
    return Limits.CELLS.allows(pixels, BYTES_PER_CELL);
  }

  /** Whether the scheme is ours to change. */
  static boolean isOurs(Job job) {
    return !job.options().isSet("approx")
        && Chosen.method(job.options()) == Method.CL
        && !job.study().comparesTypes();
  }

  static Job logistic(Job job) {
    Remarks remarks = new Remarks();
    remarks.addAll(job.remarks());
    remarks
        .notes()
        .add(
            "The maps have too many pixels for the exact scheme in this much memory, so they were read only at the events and at random dummy points, as by approx = \"logistic\". To lessen those points' noise, raise dummy_count.");
    return job.with(job.options().approx(Approx.LOGISTIC.label()), remarks);
  }

  /** The job on the scheme that a model was fitted with, whatever the memory is now. */
  static Job of(Job job, FittedModel model) {
    return model.approx() == null || model.approx().equals(job.options().approx())
        ? job
        : job.with(job.options().approx(model.approx()), job.remarks());
  }
}
