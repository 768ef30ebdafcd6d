package org.spcrossfit.internal.model;

import org.spcrossfit.internal.quadrature.Sites;

/** Evaluates the formula: the host language behind the bridge, or the Java API's own terms. */
@FunctionalInterface
public interface DesignSource {
  /** Every call gives the same columns. Calls may come from several threads. */
  Design evaluate(Sites sites);
}
