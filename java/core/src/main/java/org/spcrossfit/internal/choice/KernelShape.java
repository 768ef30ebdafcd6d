package org.spcrossfit.internal.choice;

/** The kernel learner's weight function. */
public enum KernelShape implements Choice {
  /** exp(-u² / 2). */
  GAUSSIAN,
  /** 1 - u². */
  EPANECHNIKOV,
  /** (1 - u²)². */
  BIWEIGHT
}
