package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.pipeline.EventColumn;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.pipeline.Placement;
import org.spcrossfit.internal.pipeline.StudyBuilder;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Remarks;

/**
 * How a model divides the events that it is given. Each name is that of a column, or null.
 *
 * @param images empty if they are just those that the events name
 */
record StudyPlan(
    String typeColumn, String controls, String imageColumn, List<Image> images, String unit)
    implements Serializable {
  static final StudyPlan NONE = new StudyPlan(null, null, null, List.of(), null);

  /** {@code data} has the model's own region, and {@code clocked} reads a covariate's dates. */
  Job job(
      Formula formula,
      ModelData data,
      Options options,
      UnaryOperator<Covariate> clocked,
      Remarks remarks) {
    Events events = data.events();
    StudyBuilder study = new StudyBuilder(events.points, null, remarks);
    if (controls != null) {
      Mark type = events.mark(typeColumn).asFactor();
      study.compare(type.positionsIn(type.levels()), type.levels(), controls, List.of());
    }
    List<Image> all =
        imageColumn == null || !images.isEmpty()
            ? images
            : events.mark(imageColumn).asFactor().levels().stream().map(Image::named).toList();
    List<String> names = all.stream().map(image -> image.name).toList();
    int[] imageOf =
        imageColumn == null ? null : events.mark(imageColumn).asFactor().positionsIn(names);
    if (imageOf != null) {
      study.divide(imageOf, names, true);
    }
    if (unit != null) {
      addUnits(study, all, events, imageOf);
    }
    Map<String, IntFunction<Covariate>> supplied = new HashMap<>();
    for (Covariate covariate : formula.covariates()) {
      supplied.computeIfAbsent(
          covariate.source().name(),
          name -> supply(covariate.source(), all, events, imageOf, study));
    }
    List<FormulaDesign.InImage> parts = new ArrayList<>();
    StudyBuilder.Built built =
        study.build(
            (k, own, said) -> {
              Formula resolved =
                  formula
                      .remade(
                          old ->
                              old.equals(old.source()) ? supplied.get(old.name()).apply(k) : null)
                      .remade(clocked)
                      .withScenarioNamed();
              Region region =
                  all.isEmpty() || all.get(k).region == null ? data.region() : all.get(k).region;
              ModelData ownData =
                  new ModelData(events.at(own), region, data.period(), data.nodes());
              Placement.Placed placed = ownData.place(resolved, null, said);
              parts.add(new FormulaDesign.InImage(resolved, ownData, placed.domain()));
              return placed;
            },
            null);
    FormulaReads reads =
        new FormulaReads(
            parts.stream()
                .flatMap(part -> part.formula().reads().terms().stream())
                .distinct()
                .toList());
    List<FormulaDesign> designs = FormulaDesign.of(parts, options);
    return new Job(
        built.events(),
        built.domain(),
        reads,
        all.isEmpty() ? designs.get(0) : new ImagesDesign(designs),
        options,
        formula.text(),
        remarks,
        built.study());
  }

  private void addUnits(StudyBuilder study, List<Image> all, Events events, int[] imageOf) {
    if (imageOf == null) {
      throw input("unit needs several patterns. Name their column with images().");
    }
    if (all.stream().anyMatch(image -> image.labels.containsKey(unit))) {
      study.units(all.stream().map(image -> image.labels.getOrDefault(unit, "")).toList());
    } else {
      Mark mark = events.mark(unit).asFactor();
      study.units(new EventColumn(unit, mark.values(), true, imageOf, all.size()), mark.levels());
    }
  }

  /**
   * What a covariate is in each image: the image's own, or else a column of the events, or itself.
   */
  private IntFunction<Covariate> supply(
      Covariate covariate, List<Image> all, Events events, int[] imageOf, StudyBuilder study) {
    String name = covariate.name();
    List<String> lacking =
        all.stream()
            .filter(image -> !image.covariates.containsKey(name) && !image.labels.containsKey(name))
            .map(image -> image.name)
            .toList();
    if (lacking.size() < all.size()) {
      if (covariate.isPlaceholder() && !lacking.isEmpty()) {
        throw input(
            "%s",
            Finding.NOT_IN_IMAGE.text(Stream.concat(Stream.of(name), lacking.stream()).toList()));
      }
      Mark labels = Mark.of(all.stream().map(image -> image.labels.get(name)).toList());
      return k ->
          all.get(k).labels.containsKey(name)
              ? Covariate.constant(name, labels.values()[k], labels.levels())
              : all.get(k).covariates.get(name);
    }
    if (!covariate.isPlaceholder()) {
      return k -> null;
    }
    if (name.equals(imageColumn)) {
      List<String> names = all.stream().map(image -> image.name).toList();
      return k -> Covariate.constant(name, k, names);
    }
    Mark mark = events.mark(name);
    EventColumn column = new EventColumn(name, mark.values(), mark.factor(), imageOf, all.size());
    study.read(column);
    return k -> Covariate.ofEvents(column, mark, k);
  }
}
