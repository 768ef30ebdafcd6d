package org.spcrossfit.studies;

import java.util.List;

/** The usual figures of a study's row. Coverages are percentages. */
record Summary(List<Estimate> runs) {
  Figure bias() {
    return Figure.mean(runs, Estimate::error);
  }

  Figure rmse() {
    Figure mse = Figure.mean(runs, run -> run.error() * run.error());
    double root = Math.sqrt(mse.value());
    return new Figure(root, mse.error() / (2 * root));
  }

  /** The standard deviation of the estimates. */
  double sd() {
    return bias().error() * Math.sqrt(runs.size());
  }

  Figure meanSe() {
    return Figure.mean(runs, Estimate::se);
  }

  Figure coverage90() {
    return Figure.mean(runs, run -> run.covers90() ? 100 : 0);
  }

  Figure coverage95() {
    return Figure.mean(runs, run -> run.covers95() ? 100 : 0);
  }
}
