package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.projection.Distance;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Layer;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.time.Clock;

/**
 * What each term, smooth and offset of a formula reads, which decides how finely the integral is
 * cut.
 *
 * @param terms the variables of each
 */
public record FormulaReads(List<List<Variable>> terms) {
  /**
   * A covariate or a coordinate.
   *
   * @param stored whether it is a layer or a distance, rather than computed by the host at each
   *     site
   * @param daily whether it is the time of day
   */
  public record Variable(
      String name, boolean stored, boolean inSpace, boolean inTime, boolean daily) {}

  /** Whether no term mixes space with time, so that the intensity is a product. */
  public boolean separable() {
    return terms.stream()
        .noneMatch(
            term ->
                term.stream().anyMatch(Variable::inSpace)
                    && term.stream().anyMatch(Variable::inTime));
  }

  /** Whether the formula needs each site's coordinates. */
  public boolean readsPlace() {
    return all().anyMatch(variable -> !variable.stored() && variable.inSpace());
  }

  /** Whether it hands them to a function of the user's. */
  boolean readsFunction() {
    return all()
        .anyMatch(
            variable ->
                !variable.stored()
                    && variable.inSpace()
                    && !List.of("x", "y").contains(variable.name()));
  }

  public boolean readsHour() {
    return all().anyMatch(Variable::daily);
  }

  /** Where and when the formula is to be integrated. */
  public Domain domain(
      Window window,
      Period period,
      List<Layer> layers,
      Nodes nodes,
      Plane plane,
      Map<String, Distance> distances) {
    for (Variable variable : all().filter(Variable::inTime).toList()) {
      if (period == null) {
        throw input(
            "The covariate %s varies in time, but the events have no times. Give their time, and the period.",
            variable.name());
      }
      if (variable.daily() && period.clock().precision() != Clock.Precision.DATETIME) {
        throw input(
            "hour is the local time of day, but the events' times have none. Give them as date-times.");
      }
    }
    return new Domain(
        window,
        period,
        layers,
        readsPlace() || !distances.isEmpty() || layers.stream().anyMatch(Layer::isResampled),
        all().anyMatch(variable -> !variable.stored() && variable.inTime()),
        nodes,
        plane,
        distances,
        readsFunction());
  }

  /** With each replacement in the terms of the covariate that it replaces, by name. */
  FormulaReads alongside(Map<String, String> replacements) {
    return new FormulaReads(
        terms.stream()
            .map(
                term ->
                    Stream.concat(
                            term.stream(),
                            term.stream()
                                .flatMap(
                                    old ->
                                        all()
                                            .filter(
                                                other ->
                                                    other
                                                        .name()
                                                        .equals(replacements.get(old.name())))))
                        .toList())
            .toList());
  }

  /** The variables that pass a test and are not among those {@code given}. */
  List<String> needed(Predicate<Variable> test, Set<String> given) {
    return all()
        .filter(test)
        .map(Variable::name)
        .filter(name -> !given.contains(name))
        .distinct()
        .toList();
  }

  private Stream<Variable> all() {
    return terms.stream().flatMap(List::stream);
  }
}
