package org.spcrossfit.internal.choice;

/** How the quadrature scheme's points share the window. */
public enum Tiles implements Choice {
  /** Each has the area that is nearest to it. */
  DIRICHLET,
  /** Those in one rectangle share it equally. */
  COUNTING
}
