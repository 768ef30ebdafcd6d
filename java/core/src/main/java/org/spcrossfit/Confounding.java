package org.spcrossfit;

import java.util.stream.Stream;
import org.spcrossfit.internal.answers.Report;

/** The evidence on whether something unmeasured explains a fit's estimates. */
public final class Confounding {
  private final Report report;

  Confounding(Report report) {
    this.report = report;
  }

  /**
   * Each estimate at broad, medium and fine scales: term, scale, margin, from, to, estimate, se,
   * df, lower and upper.
   */
  public Answer scales() {
    return new Answer(report, "scales");
  }

  /** For each target term, the p-value of the test that its scales agree: term and p. */
  public Answer p() {
    return new Answer(report, "p");
  }

  /**
   * How strong an unmeasured factor must be, beside the measured ones: term, factor, r2, sigma and
   * bias.
   */
  public Answer robustness() {
    return new Answer(report, "robustness");
  }

  /** The findings in plain words, and any warnings. */
  @Override
  public String toString() {
    return String.join("\n", Stream.concat(p().notes().stream(), p().warnings().stream()).toList());
  }
}
