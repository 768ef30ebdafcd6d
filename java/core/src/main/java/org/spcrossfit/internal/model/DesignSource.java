package org.spcrossfit.internal.model;

import java.util.List;
import org.spcrossfit.internal.quadrature.Sites;

/** Evaluates the formula: the host language behind the bridge, or the Java API's own terms. */
@FunctionalInterface
public interface DesignSource {
  /** Every call gives the same columns. Calls may come from several threads. */
  Design evaluate(Sites sites);

  /** What was suspect in the covariates' own values at the first sites. */
  default List<String> warnings() {
    return List.of();
  }
}
