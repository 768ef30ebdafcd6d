package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.internal.pipeline.FitResult;
import org.spcrossfit.internal.pipeline.GroupFits;
import org.spcrossfit.internal.pipeline.GroupTable;
import org.spcrossfit.internal.pipeline.Job;

/** One model fitted to each of many groups of events. */
public final class Groups {
  /**
   * One coefficient of one group, with its 95% interval. A group that failed has one row, with its
   * {@code error}; absent text is empty and absent numbers are NaN.
   *
   * @param pHolm p adjusted across the groups by Holm's method
   * @param pFdr the same by Benjamini and Hochberg's
   */
  public record Row(
      String group,
      String term,
      int events,
      double estimate,
      double se,
      double df,
      double lower,
      double upper,
      double p,
      double pHolm,
      double pFdr,
      String clusters,
      String error)
      implements Serializable {}

  private final Job job;
  private final int[] group;
  private final GroupFits fits;
  private final List<String> names;

  private final Function<List<Covariate>, Job> withScenario;

  Groups(Job job, int[] group, GroupFits fits, Function<List<Covariate>, Job> withScenario) {
    this.withScenario = withScenario;
    this.job = job;
    this.group = group;
    this.fits = fits;
    this.names = fits.groups().stream().map(GroupFits.Group::name).toList();
  }

  /** The groups, in sorted order. */
  public List<String> names() {
    return names;
  }

  /** A group's fit. If it failed, this throws its error. */
  public Fit fit(String name) {
    int number = number(name);
    GroupFits.Group found = fits.groups().get(number);
    if (found.fit() == null) {
      throw input("The group %s has no fit. %s", name, found.error());
    }
    int[] members = IntStream.range(0, group.length).filter(i -> group[i] == number).toArray();
    return new Fit(
        job.subset(members), found.fit(), more -> withScenario.apply(more).subset(members));
  }

  /** A group's {@link Fit#warnings()}; none if it failed. */
  public List<String> warnings(String name) {
    FitResult fit = fits.groups().get(number(name)).fit();
    return fit == null ? List.of() : fit.summary().warnings();
  }

  /** What was dropped or is suspect in any group, each given once. */
  public List<String> warnings() {
    return fits.warnings();
  }

  /** The tidy table of all groups. */
  public List<Row> table() {
    return fits.table().stream().map(Groups::row).toList();
  }

  private int number(String name) {
    int number = Collections.binarySearch(names, name);
    if (number < 0) {
      throw input("There is no group %s.", name);
    }
    return number;
  }

  private static Row row(GroupTable.Entry r) {
    return new Row(
        r.group(),
        r.term(),
        r.events(),
        r.estimate(),
        r.se(),
        r.df(),
        r.lower(),
        r.upper(),
        r.p(),
        r.pHolm(),
        r.pFdr(),
        r.clusters(),
        r.error());
  }
}
