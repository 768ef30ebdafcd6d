package org.spcrossfit.internal.choice;

/** How the integral of the intensity is found. */
public enum Approx implements Choice {
  /** A sum over cells. */
  EXACT,
  /** Berman and Turner's weighted points. */
  QUADRATURE,
  /** Events against random dummy points. */
  LOGISTIC
}
