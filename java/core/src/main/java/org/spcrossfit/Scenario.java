package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Remarks;

/** A fitted job with some of its covariates replaced, for predictions under other conditions. */
final class Scenario {
  private Scenario() {}

  static Job replacing(Job job, List<Covariate> replacements) {
    Period period = job.domain().period();
    Map<String, UnaryOperator<Covariate>> byName = new LinkedHashMap<>();
    for (Covariate given : replacements) {
      Covariate timed =
          period == null
              ? given
              : given.remade(covariate -> covariate.on(period.clock(), new Remarks()));
      byName.put(given.name(), old -> sameType(old, timed));
    }
    Formula formula = remade(job, byName);
    Domain domain =
        formula
            .reads()
            .domain(job.domain().window(), period, formula.layers(), job.domain().nodes());
    return with(job, formula, domain, formula.reads());
  }

  /** The domain keeps the replaced layers, since they may be what gives it a window. */
  static Job withValues(Job job, Map<String, double[]> values) {
    Map<String, UnaryOperator<Covariate>> byName = new LinkedHashMap<>();
    values.forEach((name, column) -> byName.put(name, old -> old.given(column)));
    return with(job, remade(job, byName), job.domain(), job.reads());
  }

  private static Formula remade(Job job, Map<String, UnaryOperator<Covariate>> byName) {
    Set<String> unused = new LinkedHashSet<>(byName.keySet());
    Formula formula =
        design(job)
            .formula()
            .remade(
                old -> {
                  unused.remove(old.name());
                  return byName.containsKey(old.name()) ? byName.get(old.name()).apply(old) : null;
                });
    if (!unused.isEmpty()) {
      // A prediction has no list of warnings to put this in.
      throw input(
          "%s",
          Finding.NOT_USED.text(
              Stream.concat(Stream.of("the covariates"), unused.stream()).toList()));
    }
    return formula;
  }

  private static Covariate sameType(Covariate old, Covariate replacement) {
    if (old.levels.isEmpty() != replacement.levels.isEmpty()) {
      throw input(
          "%s", Finding.TYPE_CHANGED.text(List.of(old.name(), type(old), type(replacement))));
    }
    return replacement;
  }

  private static String type(Covariate covariate) {
    return covariate.levels.isEmpty() ? "numeric" : "a factor";
  }

  private static Job with(Job job, Formula formula, Domain domain, FormulaReads reads) {
    return new Job(
        job.events(),
        domain,
        reads,
        new FormulaDesign(formula, domain.layers(), design(job)),
        job.options(),
        job.formula(),
        job.remarks());
  }

  private static FormulaDesign design(Job job) {
    return (FormulaDesign) job.design();
  }
}
