package org.spcrossfit.internal.model;

import java.util.List;
import org.spcrossfit.internal.quadrature.Sites;

/** Evaluates the formula: the host language behind the bridge, or the Java API's own terms. */
@FunctionalInterface
public interface DesignSource {
  /** Every call gives the same columns. Calls may come from several threads. */
  Design evaluate(Sites sites);

  /** The own values of every covariate and coordinate that the formula reads. */
  default List<Design.Column> covariates(Sites sites) {
    throw new IllegalStateException("This source cannot show its covariates");
  }

  /** The formula on a table like that from {@link #covariates}, with any rows and values. */
  default Design evaluate(List<Design.Column> table) {
    throw new IllegalStateException("This source cannot evaluate a table");
  }

  /** What was suspect in the covariates' own values at the first sites. */
  default List<String> warnings() {
    return List.of();
  }
}
