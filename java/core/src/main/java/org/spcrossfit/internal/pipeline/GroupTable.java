package org.spcrossfit.internal.pipeline;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Bundle;

/** The tidy table of many fits, with each coefficient's p-values adjusted across the groups. */
public final class GroupTable {
  private GroupTable() {}

  /** The interval is at 95%. Absent text is empty, and an absent number is NaN. */
  public record Entry(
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
      implements Serializable {
    private Entry adjusted(double holm, double fdr) {
      return new Entry(
          group, term, events, estimate, se, df, lower, upper, p, holm, fdr, clusters, error);
    }
  }

  /** A fit's rows, before adjustment. */
  public static List<Entry> rows(String group, FitResult fit) {
    Coefficients c = fit.coefficients();
    List<Entry> rows = new ArrayList<>();
    for (int j = 0; j < c.names().size(); j++) {
      double[] interval = c.interval(j, 0.95);
      rows.add(
          new Entry(
              group,
              c.names().get(j),
              fit.events(),
              c.coef()[j],
              c.se(j),
              c.df()[j],
              interval[0],
              interval[1],
              c.test(j).p(),
              Double.NaN,
              Double.NaN,
              fit.model().clusters().family(),
              ""));
    }
    return rows;
  }

  public static Entry failed(String group, int events, String error) {
    double none = Double.NaN;
    return new Entry(group, "", events, none, none, none, none, none, none, none, none, "", error);
  }

  /** The rows with Holm's adjustment, and Benjamini and Hochberg's. */
  public static List<Entry> adjusted(List<Entry> rows) {
    List<Entry> adjusted = new ArrayList<>(rows);
    for (String term : rows.stream().map(Entry::term).distinct().toList()) {
      List<Integer> order =
          IntStream.range(0, rows.size())
              .filter(i -> rows.get(i).term().equals(term) && !Double.isNaN(rows.get(i).p()))
              .boxed()
              .sorted(Comparator.comparingDouble(i -> rows.get(i).p()))
              .toList();
      int n = order.size();
      double[] fdr = new double[n + 1];
      fdr[n] = 1;
      for (int rank = n - 1; rank >= 0; rank--) {
        fdr[rank] = Math.min(fdr[rank + 1], rows.get(order.get(rank)).p() * n / (rank + 1));
      }
      double holm = 0;
      for (int rank = 0; rank < n; rank++) {
        Entry row = rows.get(order.get(rank));
        holm = Math.max(holm, Math.min(1, row.p() * (n - rank)));
        adjusted.set(order.get(rank), row.adjusted(holm, fdr[rank]));
      }
    }
    return adjusted;
  }

  static Bundle toBundle(List<Entry> rows) {
    return new Bundle()
        .putStrings("group", rows.stream().map(Entry::group).toList())
        .putStrings("term", rows.stream().map(Entry::term).toList())
        .putInts("events", rows.stream().mapToInt(Entry::events).toArray())
        .put("estimate", column(rows, Entry::estimate))
        .put("se", column(rows, Entry::se))
        .put("df", column(rows, Entry::df))
        .put("lower", column(rows, Entry::lower))
        .put("upper", column(rows, Entry::upper))
        .put("p", column(rows, Entry::p))
        .put("p_holm", column(rows, Entry::pHolm))
        .put("p_fdr", column(rows, Entry::pFdr))
        .putStrings("clusters", rows.stream().map(Entry::clusters).toList())
        .putStrings("error", rows.stream().map(Entry::error).toList());
  }

  private static double[] column(List<Entry> rows, ToDoubleFunction<Entry> field) {
    return rows.stream().mapToDouble(field).toArray();
  }
}
