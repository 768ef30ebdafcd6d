package org.spcrossfit.internal.choice;

/** The correlation function of a Gaussian random field. */
public enum FieldCorrelation implements Choice {
  /** exp(-x). */
  EXPONENTIAL,
  /** exp(-x²). */
  GAUSSIAN,
  /** Matérn's, with a shape ν. */
  MATERN
}
