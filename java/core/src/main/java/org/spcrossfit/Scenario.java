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
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.pipeline.Placement;
import org.spcrossfit.internal.pipeline.Study;
import org.spcrossfit.internal.projection.Systems;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Remarks;

/** A fitted job with some of its covariates replaced, for predictions under other conditions. */
final class Scenario {
  private Scenario() {}

  /** The name under which a replacement is read beside the covariate that it replaces. */
  static String name(Covariate replacement) {
    return "the new " + replacement.name();
  }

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
    Systems systems = job.domain().plane().systems();
    ModelData data = design(job).data;
    // The fit's own system and longitudes hold, whatever the replacements state.
    Events events = systems == null ? data.events() : data.events().in(systems.user());
    Placement.Placed placed =
        new ModelData(events, data.region(), period, data.nodes())
            .place(
                formula,
                systems == null || !systems.anyAngular() ? null : systems.longitudes(),
                new Remarks());
    double[][] given = job.domain().plane().toUser(job.events().x(), job.events().y());
    double[][] moved = placed.domain().plane().from(null, given[0], given[1]);
    Study study = job.study();
    List<Study.ImageDomain> images =
        study.images().stream()
            .map(
                one -> new Study.ImageDomain(one.name(), one.number(), one.unit(), placed.domain()))
            .toList();
    return with(
        job.about(
            new Study(images, study.unitsGiven(), study.types(), study.columns()), job.design()),
        job.events().at(moved[0], moved[1]),
        new FormulaDesign(formula, formula.layers(), design(job)),
        placed.domain(),
        formula.reads());
  }

  /** The domain keeps the replaced layers, since they may be what gives it a window. */
  static Job withValues(Job job, Map<String, double[]> values) {
    Map<String, UnaryOperator<Covariate>> byName = new LinkedHashMap<>();
    values.forEach((name, column) -> byName.put(name, old -> old.given(column)));
    return with(
        job,
        job.events(),
        new FormulaDesign(remade(job, byName), design(job).layers(), design(job)),
        job.domain(),
        job.reads());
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

  private static Job with(
      Job job, Points events, FormulaDesign design, Domain domain, FormulaReads reads) {
    return new Job(
        events, domain, reads, design, job.options(), job.formula(), job.remarks(), job.study());
  }

  private static FormulaDesign design(Job job) {
    if (job.design() instanceof FormulaDesign design) {
      return design;
    }
    throw input("This fit is to many images. Choose one with image().");
  }
}
