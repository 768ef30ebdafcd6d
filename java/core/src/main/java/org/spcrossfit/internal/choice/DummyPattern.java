package org.spcrossfit.internal.choice;

/** How the logistic scheme scatters its dummy points. */
public enum DummyPattern implements Choice {
  STRATIFIED,
  POISSON,
  BASELINE,
  PILOT;

  /** Whether they are equally dense everywhere, so that no first pass over the cells is needed. */
  public boolean uniform() {
    return this == STRATIFIED || this == POISSON;
  }
}
