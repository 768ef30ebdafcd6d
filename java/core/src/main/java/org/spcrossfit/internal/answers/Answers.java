package org.spcrossfit.internal.answers;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.Map;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.pipeline.TwoWorlds;

/** The analyses of a fit. The Java API and the bridge both ask for them here. */
public final class Answers {
  private final SavedFit fit;

  public Answers(SavedFit fit) {
    this.fit = fit;
  }

  /**
   * The rate ratio over a covariate's range.
   *
   * @param reference a number or a level; null for the median, or the first level
   * @param at numbers or levels, by covariate, in place of those that would be chosen
   */
  public Report doseResponse(
      String target, Object reference, Map<String, List<Object>> at, double level) {
    Wald.requireLevel(level);
    return new DoseResponse(fit, target, reference, at).report(level);
  }

  /**
   * The expected events under a scenario.
   *
   * @param joint the fit's job, with the replacements and any regions as further covariates
   * @param replacements the further covariate that stands for each one replaced, by name
   * @param regions the covariate whose values name them, or null
   */
  public Report whatIf(Job joint, Map<String, String> replacements, String regions, double level) {
    Wald.requireLevel(level);
    if (replacements.isEmpty()) {
      throw input("The scenario is empty. Give new values for at least one target covariate.");
    }
    return new WhatIf(fit, new TwoWorlds(fit, joint, replacements), regions).report(level);
  }

  /** The estimate at each scale, and how strong an unmeasured factor must be. */
  public Report confounding(double level) {
    Wald.requireLevel(level);
    Report report = new Report();
    List<RowCells> margins = RowCells.of(fit.prepared().quadrature());
    Map<String, Boolean> inTime = new ScaleSplit(fit, margins).addTo(report, level);
    new Robustness(fit).addTo(report, inTime, level);
    report
        .remarks()
        .notes()
        .add(
            "Neither check can detect a factor that follows the target at every scale, or errors in the target's map. Agreement is not proof of a cause.");
    return report;
  }

  /** Tests {@code count} made-up maps beside each target. */
  public Report placebo(int count, long seed, double level) {
    Wald.requireLevel(level);
    if (count < 1 || count > Placebo.MOST) {
      throw input("n must be a number of placebos from 1 to %,d, but is %d.", Placebo.MOST, count);
    }
    return new Placebo(fit).report(count, seed, level);
  }
}
