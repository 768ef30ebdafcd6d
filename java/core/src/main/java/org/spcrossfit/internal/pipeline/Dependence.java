package org.spcrossfit.internal.pipeline;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.inference.Sandwich;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/**
 * What a fit's variance rests on: the differences between independent units, or else the clustering
 * within each pattern.
 *
 * @param unitOf each image's unit, from 0; null if the variance is not between units
 * @param warning why it does not rest on the units that it should; otherwise null
 */
@SuppressWarnings("ArrayRecordComponent")
record Dependence(int[] unitOf, List<String> units, String warning) {
  /** With fewer, an interval between two arms would have at most 2 degrees of freedom. */
  private static final int FEWEST_UNITS = 5;

  /**
   * A unit that holds more of an estimate's information than this hides that much of its variance.
   */
  private static final double HIDDEN = 0.1;

  static Dependence of(Job job) {
    Study study = job.study();
    if (!study.hasImages() || (!study.unitsGiven() && !Chosen.byScale(job.options()))) {
      return new Dependence(null, List.of(), null);
    }
    List<String> ofImage = study.images().stream().map(Study.ImageDomain::unit).toList();
    List<String> units = ofImage.stream().distinct().toList();
    if (units.size() >= FEWEST_UNITS) {
      Map<String, Integer> position = new HashMap<>();
      units.forEach(unit -> position.put(unit, position.size()));
      return new Dependence(ofImage.stream().mapToInt(position::get).toArray(), units, null);
    }
    String few =
        "There %s, and measuring how units differ takes at least %d. "
            .formatted(
                units.size() == 1
                    ? "is only 1 independent unit"
                    : "are only " + units.size() + " independent units",
                FEWEST_UNITS);
    return ofImage.size() >= FEWEST_UNITS
        ? new Dependence(
            Subsets.sequence(0, ofImage.size()),
            study.images().stream().map(Study.ImageDomain::name).toList(),
            few
                + "The intervals rest on the differences between the images instead, so they hold for these units and not for others.")
        : new Dependence(
            null,
            List.of(),
            few
                + "The intervals rest on the clustering within each image instead, so they hold for these images and not for others.");
  }

  boolean betweenUnits() {
    return unitOf != null;
  }

  /** For the summary; null if a family or a known g is described there instead. */
  String describe(Options options) {
    return betweenUnits()
        ? "between %d independent units, with the correction for few of them (CR2)"
            .formatted(units.size())
        : Chosen.byScale(options)
            ? "from the clustering of the residuals, measured scale by scale"
            : null;
  }

  void addTo(Remarks remarks, List<String> names, Sandwich.Covariance covariance) {
    if (warning != null) {
      remarks.warnings().add(warning);
    }
    List<String> alone =
        IntStream.range(0, names.size())
            .filter(j -> betweenUnits() && covariance.seen()[j] < 1 - HIDDEN)
            .mapToObj(names::get)
            .toList();
    if (!alone.isEmpty()) {
      remarks
          .warnings()
          .add(
              "The intervals for %s are too narrow: each rests partly on a single unit, with no other like it to show how units differ. Merge that level with another, or add units."
                  .formatted(Wording.list(alone)));
    }
  }
}
