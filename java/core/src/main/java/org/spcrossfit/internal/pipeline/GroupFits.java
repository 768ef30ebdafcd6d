package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * One model fitted to each group of events, each exactly as if it were fitted alone.
 *
 * @param warnings what concerns all groups, and then each group's own, given once with the groups
 *     that share it
 */
public record GroupFits(List<Group> groups, List<String> warnings) {
  /** A group's fit, or else the reason why it has none. */
  public record Group(String name, int events, FitResult fit, String error) {}

  /** {@code group} gives each event's position in {@code names}, or -1 if it has none. */
  public static GroupFits fit(Job given, int[] group, List<String> names, Workers workers) {
    Checks.options(given);
    Job job = SchemeChoice.planned(given).withRows();
    List<String> warnings = new ArrayList<>(job.remarks().warnings());
    int[][] members = members(group, names.size(), job.events(), warnings);
    Workers own = workers.withThreads(job.options().threads());
    Preparer preparer = new Preparer(job, own);
    // A user's learner need not be safe for several threads.
    Workers outer = NuisanceLearner.of(job.options()).runsUserCode() ? own.serial() : own;
    AtomicInteger done = new AtomicInteger();
    own.report("fitting groups", 0);
    IntFunction<Group> fit =
        g -> {
          Group fitted = one(names.get(g), job.subset(members[g]), preparer, own.serial());
          own.report("fitting groups", (double) done.incrementAndGet() / names.size());
          return fitted;
        };
    // The first design fixes transforms such as poly(), so no race may decide whose it is.
    List<Group> groups = new ArrayList<>();
    while (groups.size() < names.size() && !preparer.hasEvaluated()) {
      groups.add(fit.apply(groups.size()));
    }
    int first = groups.size();
    groups.addAll(outer.map(names.size() - first, g -> fit.apply(first + g)));
    warnings.addAll(gathered(groups, warnings));
    return new GroupFits(groups, List.copyOf(warnings));
  }

  private static List<String> gathered(List<Group> groups, List<String> said) {
    Map<String, List<String>> concerned = new LinkedHashMap<>();
    List<String> failed = new ArrayList<>();
    for (Group group : groups) {
      if (group.fit() == null) {
        failed.add(group.name());
        continue;
      }
      for (String warning : group.fit().summary().warnings()) {
        concerned.computeIfAbsent(warning, key -> new ArrayList<>()).add(group.name());
      }
    }
    said.forEach(concerned::remove);
    List<String> gathered = new ArrayList<>();
    concerned.forEach(
        (warning, names) -> gathered.add(warning + " (Groups: " + Wording.list(names) + ".)"));
    if (!failed.isEmpty()) {
      gathered.add(
          "%d of %d groups could not be fitted (%s). The table's error column says why."
              .formatted(failed.size(), groups.size(), Wording.list(failed)));
    }
    return gathered;
  }

  private static Group one(String name, Job job, Preparer preparer, Workers workers) {
    try {
      FitResult fit = Fitter.fit(job, preparer, workers);
      return new Group(name, fit.events(), fit, null);
    } catch (SpcrossfitException e) {
      if (e.kind() == SpcrossfitException.Kind.CANCELLED) {
        throw e;
      }
      return new Group(name, job.events().size(), null, e.getMessage());
    }
  }

  private static int[][] members(int[] group, int groups, Points events, List<String> warnings) {
    if (group.length != events.size() || Arrays.stream(group).anyMatch(g -> g >= groups)) {
      throw input(
          "Each of the %,d events needs one value of by, but there are %,d.",
          events.size(), group.length);
    }
    int[] unlabelled = IntStream.range(0, group.length).filter(i -> group[i] < 0).toArray();
    if (unlabelled.length == group.length) {
      throw input(
          "There are no events to fit: %s.",
          group.length == 0 ? "the pattern has no points" : "none has a value of by");
    }
    if (unlabelled.length > 0) {
      warnings.add(events.dropped(unlabelled, "with no group, since the value of by is missing"));
    }
    return Subsets.members(group, groups);
  }

  /** A row for each group and coefficient, and one for each group that failed. */
  public List<GroupTable.Entry> table() {
    List<GroupTable.Entry> rows = new ArrayList<>();
    for (Group group : groups) {
      rows.addAll(
          group.fit() == null
              ? List.of(GroupTable.failed(group.name(), group.events(), group.error()))
              : GroupTable.rows(group.name(), group.fit()));
    }
    return GroupTable.adjusted(rows);
  }

  public Bundle toBundle() {
    Bundle reply =
        new Bundle().putAll("table", GroupTable.toBundle(table())).putStrings("warnings", warnings);
    for (int g = 0; g < groups.size(); g++) {
      Group group = groups.get(g);
      reply.putAll(
          "fits/" + g,
          group.fit() == null
              ? new Bundle().putStrings("error", group.error())
              : group.fit().toBundle());
    }
    return reply;
  }
}
