package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Finding;

/**
 * A fit's region as it is and under a scenario, on cells that the covariates of both have cut.
 *
 * <p>Its job is the fit's, with the replacements and any regions as further covariates.
 */
public final class TwoWorlds {
  /**
   * The model on some sites in both worlds.
   *
   * @param covariates the job's, further ones included
   * @param changed those with the replacements in place
   */
  public record Both(
      Quadrature rows,
      List<Design.Column> covariates,
      List<Design.Column> changed,
      LogRates fitted,
      LogRates scenario) {}

  private final SavedFit fit;
  private final Job job;
  private final Map<String, String> replacements;
  private final Preparer preparer;

  /**
   * {@code replacements} gives the further covariate that stands for each one replaced, by name.
   */
  public TwoWorlds(SavedFit fit, Job joint, Map<String, String> replacements) {
    this.fit = fit;
    this.replacements = replacements;
    job = SchemeChoice.of(joint.reading(joint.reads().alongside(replacements)), fit.model());
    preparer = new Preparer(job, fit.model(), true, fit.workers());
  }

  public Job job() {
    return job;
  }

  /** The names of the covariates that are replaced. */
  public Set<String> replaced() {
    return replacements.keySet();
  }

  /** Whether the sums are over cells, whatever scheme the fit used. */
  public boolean exact() {
    boolean fewPixels =
        job.domains().stream().noneMatch(Domain::hasUnread) && SchemeChoice.exactFits(job);
    boolean inMargins = job.reads().separable() && NuisanceLearner.of(job.options()).additive();
    return !job.study().comparesTypes()
        && job.domains().stream().noneMatch(Domain::sampled)
        && (Chosen.approx(job.options()) == Approx.EXACT
            || (fewPixels && (job.domain().period() == null || inMargins)));
  }

  /** On the rows that sum to the expected events. */
  public Both rows() {
    Prepared prepared =
        exact()
            ? preparer.exact(
                Subsets.of(job.events(), new int[0]), NuisanceLearner.of(job.options()).additive())
            : preparer.prepare(job.events(), fit.workers());
    return on(prepared.quadrature());
  }

  /** On the cells of a job with no images, in the middle of any period. */
  public Both cells() {
    Period period = job.domain().period();
    return on(
        preparer
            .discretiser()
            .cells(period == null ? Double.NaN : (period.start() + period.end()) / 2));
  }

  /** What the further covariates have made suspect, or have left out of the region. */
  public List<String> warnings() {
    return preparer.discretisers().stream()
        .flatMap(one -> one.warnings().stream())
        .distinct()
        .filter(
            warning ->
                fit.prepared().warnings().stream().noneMatch(known -> known.endsWith(warning)))
        .toList();
  }

  private Both on(Quadrature rows) {
    List<Design.Column> own = preparer.covariates(rows.sites());
    Map<String, Design.Column> byName =
        own.stream().collect(Collectors.toMap(Design.Column::name, column -> column));
    if (!byName.keySet().containsAll(replaced())) {
      throw input(
          "%s",
          Finding.NOT_USED.text(
              Stream.concat(
                      Stream.of("the scenario"),
                      replaced().stream().filter(name -> !byName.containsKey(name)))
                  .toList()));
    }
    List<Design.Column> changed =
        own.stream()
            .map(
                old ->
                    replacements.containsKey(old.name())
                        ? inPlaceOf(old, byName.get(replacements.get(old.name())))
                        : old)
            .toList();
    Gaps before = preparer.evaluate(rows.sites());
    Gaps after = preparer.evaluate(rows.sites(), changed);
    List<Design.Smooth> smooths = before.design().smooths();
    for (int k = 0; k < smooths.size(); k++) {
      if (!sameValues(smooths.get(k), after.design().smooths().get(k))) {
        throw input(
            "The scenario changes %s, which is a nuisance: the fit adjusts for it, but does not estimate its effect well enough for an interval. Make it a target, with splines if it is curved, and fit again.",
            smooths.get(k).label());
      }
    }
    return new Both(rows, own, changed, rates(before), rates(after));
  }

  private static boolean sameValues(Design.Smooth one, Design.Smooth other) {
    return IntStream.range(0, one.columns().size())
        .allMatch(
            d -> {
              double[] a = one.columns().get(d).values();
              double[] b = other.columns().get(d).values();
              return IntStream.range(0, a.length)
                  .allMatch(row -> Math.abs(a[row] - b[row]) <= 1e-9 * Math.abs(a[row]));
            });
  }

  private static Design.Column inPlaceOf(Design.Column old, Design.Column replacement) {
    if (old.isFactor() != replacement.isFactor()) {
      throw input(
          "%s",
          Finding.TYPE_CHANGED.text(
              List.of(
                  old.name(),
                  old.isFactor() ? "a factor" : "numeric",
                  old.isFactor() ? "numeric" : "a factor")));
    }
    return new Design.Column(old.name(), replacement.values(), replacement.levels());
  }

  private LogRates rates(Gaps gaps) {
    return new LogRates(fit.model(), gaps.design(), job.options(), fit.workers()).without(gaps);
  }
}
