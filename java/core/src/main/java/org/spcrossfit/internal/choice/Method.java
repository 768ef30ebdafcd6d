package org.spcrossfit.internal.choice;

/** The estimating equation for the targets. */
public enum Method implements Choice {
  /** Composite likelihood: the score of a Poisson process. */
  CL,
  /** The same, with less weight where events crowd. */
  WCL,
  /** Quasi-likelihood: the best weights for the clustering. */
  QL
}
