package org.spcrossfit;

import java.util.List;
import org.spcrossfit.internal.pipeline.TracedSmooths;

/** A fitted smooth on a lattice, less its mean over the events. The first axis runs fastest. */
public final class Curve {
  private final TracedSmooths.TracedSmooth curve;

  Curve(TracedSmooths.TracedSmooth curve) {
    this.curve = curve;
  }

  /** The term as the formula shows it. */
  public String label() {
    return curve.label();
  }

  /** The covariate of each axis. */
  public List<String> names() {
    return List.copyOf(curve.names());
  }

  /** The lattice along an axis, counted from 0. For a factor, positions in {@link #levels()}. */
  public double[] axis(int number) {
    return curve.axes().get(number).clone();
  }

  /** The levels of the first axis that is a factor; empty if none is. */
  public List<String> levels() {
    return List.copyOf(curve.levels());
  }

  /** The smooth at each point of the lattice. */
  public double[] values() {
    return curve.value().clone();
  }

  /** The band's lower limit; empty if the learner gives no band. */
  public double[] lower() {
    return curve.lower() == null ? new double[0] : curve.lower().clone();
  }

  /** The band's upper limit; empty if the learner gives no band. */
  public double[] upper() {
    return curve.upper() == null ? new double[0] : curve.upper().clone();
  }
}
