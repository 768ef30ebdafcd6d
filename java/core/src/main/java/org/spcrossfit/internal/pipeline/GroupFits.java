package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.quadrature.Picks;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Workers;

/** One model fitted to each group of events, each exactly as if it were fitted alone. */
public record GroupFits(List<Group> groups) {
  /** A group's fit, or else the reason why it has none. */
  public record Group(String name, int events, FitResult fit, String error) {}

  /** {@code group} gives each event's position in {@code names}. */
  public static GroupFits fit(Job job, int[] group, List<String> names, Workers workers) {
    Checks.options(job);
    int[][] members = members(group, names.size(), job.events().size());
    Workers own = workers.withThreads(job.options().threads());
    Preparer preparer = new Preparer(job, own);
    // A user's learner need not be safe for several threads.
    Workers outer = job.options().learner() instanceof Learner.Custom ? own.serial() : own;
    AtomicInteger done = new AtomicInteger();
    own.report("fitting groups", 0);
    IntFunction<Group> fit =
        g -> {
          Group fitted = one(names.get(g), subset(job, members[g]), preparer, own.serial());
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
    return new GroupFits(groups);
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

  private static int[][] members(int[] group, int groups, int events) {
    long unlabelled = Arrays.stream(group).filter(g -> g < 0 || g >= groups).count();
    if (group.length != events || unlabelled > 0) {
      throw input(
          "%d of %d events have no group. Give each a value of by, or remove them.",
          unlabelled + Math.abs(events - group.length), events);
    }
    int[] sizes = new int[groups];
    Arrays.stream(group).forEach(g -> sizes[g]++);
    int[][] members = new int[groups][];
    Arrays.setAll(members, g -> new int[sizes[g]]);
    for (int event = events - 1; event >= 0; event--) {
      members[group[event]][--sizes[group[event]]] = event;
    }
    return members;
  }

  /** The job for some of the events. */
  public static Job subset(Job job, int[] chosen) {
    Points events = Picks.of(job.events(), chosen);
    Options options = job.options().foldLabels(Picks.of(job.options().foldLabels(), chosen));
    return new Job(
        events,
        job.domain(),
        job.separable(),
        job.design(),
        options,
        job.formula(),
        job.warnings());
  }

  /** A row for each group and coefficient, and one for each group that failed. */
  public List<GroupTable.Row> table() {
    List<GroupTable.Row> rows = new ArrayList<>();
    for (Group group : groups) {
      rows.addAll(
          group.fit() == null
              ? List.of(GroupTable.failed(group.name(), group.events(), group.error()))
              : GroupTable.rows(group.name(), group.fit()));
    }
    return GroupTable.adjusted(rows);
  }

  public Bundle toBundle() {
    Bundle reply = new Bundle().putAll("table", GroupTable.toBundle(table()));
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
