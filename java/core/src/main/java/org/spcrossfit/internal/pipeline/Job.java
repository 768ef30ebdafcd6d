package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.model.DesignSource;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Remarks;

/**
 * All that a fit needs. The Java API and the bridge each build one, and from there on share every
 * step.
 *
 * @param domain with many images, that of the first
 * @param formula its text, for the summary
 * @param remarks those made while the data were read, which the summary repeats
 */
public record Job(
    Points events,
    Domain domain,
    FormulaReads reads,
    DesignSource design,
    Options options,
    String formula,
    Remarks remarks,
    Study study) {

  /** For a single pattern. */
  public Job(
      Points events,
      Domain domain,
      FormulaReads reads,
      DesignSource design,
      Options options,
      String formula,
      Remarks remarks) {
    this(events, domain, reads, design, options, formula, remarks, Study.SINGLE);
  }

  /** The job for other images, with the design that evaluates the formula in them. */
  public Job about(Study other, DesignSource otherDesign) {
    return new Job(
        events,
        other.hasImages() ? other.images().get(0).domain() : domain,
        reads,
        otherDesign,
        options,
        formula,
        remarks,
        other);
  }

  /** The domain of each image, or the only one. */
  public List<Domain> domains() {
    return study.hasImages()
        ? study.images().stream().map(Study.ImageDomain::domain).toList()
        : List.of(domain);
  }

  Job with(Options other, Remarks said) {
    return new Job(events, domain, reads, design, other, formula, said, study);
  }

  /** With other knowledge of what the terms read. */
  Job reading(FormulaReads other) {
    return new Job(events, domain, other, design, options, formula, remarks, study);
  }

  /** The job for some of the events. */
  public Job subset(int[] chosen) {
    Options own =
        options.foldLabels() == null
            ? options
            : options.foldLabels(Subsets.of(options.foldLabels(), chosen));
    return new Job(Subsets.of(events, chosen), domain, reads, design, own, formula, remarks, study);
  }

  /**
   * With each event's row recorded, so that messages about a subset still name the table's own
   * rows.
   */
  public Job withRows() {
    return new Job(events.withRows(), domain, reads, design, options, formula, remarks, study);
  }
}
