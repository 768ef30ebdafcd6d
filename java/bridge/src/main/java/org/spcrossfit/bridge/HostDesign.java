package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Design.Column;
import org.spcrossfit.internal.model.Design.Smooth;
import org.spcrossfit.internal.model.DesignSource;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.support.Bundle;

/** Has the host evaluate the formula, by the question {@code design}. */
record HostDesign(Host host, int layers, boolean needsPlace, boolean needsTime)
    implements DesignSource {
  @Override
  public Design evaluate(Sites sites) {
    return design(host.ask(question(sites)), sites.rows());
  }

  private Bundle question(Sites sites) {
    Bundle question = new Bundle().putStrings("ask", "design").putInts("rows", sites.rows());
    // Arrays are equal only if identical, which is how layers on one grid come to share an index.
    List<int[]> indices = new ArrayList<>();
    int[] indexOf = new int[layers];
    for (int layer = 0; layer < layers; layer++) {
      int[] index = sites.index(layer);
      if (!indices.contains(index)) {
        question.putInts("index/" + indices.size(), index);
        indices.add(index);
      }
      indexOf[layer] = indices.indexOf(index);
    }
    question.putInts("index_of", indexOf);
    if (needsPlace) {
      question.put("x", each(sites, sites::x)).put("y", each(sites, sites::y));
    }
    if (needsTime) {
      question.put("t", each(sites, sites::t));
    }
    return question;
  }

  private static double[] each(Sites sites, IntToDoubleFunction coordinate) {
    return IntStream.range(0, sites.rows()).mapToDouble(coordinate).toArray();
  }

  private static Design design(Bundle answer, int rows) {
    List<Column> factors = new ArrayList<>();
    for (Bundle factor : Requests.numbered(answer, "factors")) {
      String name = factor.string("name");
      factors.add(new Column(name, values(factor, "codes", name, rows), factor.strings("levels")));
    }
    List<Smooth> smooths = new ArrayList<>();
    for (Bundle smooth : Requests.numbered(answer, "smooths")) {
      smooths.add(
          new Smooth(
              smooth.string("label"),
              columns(smooth, rows),
              smooth.has("k") ? smooth.integer("k") : 0,
              smooth.has("period") ? smooth.number("period") : 0));
    }
    return new Design(
        rows,
        columns(answer.under("target"), rows),
        answer.has("target/term") ? answer.ints("target/term") : new int[0],
        answer.has("terms") ? answer.strings("terms") : List.of(),
        !answer.has("intercept") || answer.flag("intercept"),
        answer.has("offset") ? values(answer, "offset", "The offset", rows) : null,
        factors,
        smooths,
        columns(answer.under("variables"), rows),
        answer.has("test/names") ? columns(answer.under("test"), rows) : null);
  }

  /** From the entries names, J and levels/J. */
  private static List<Column> columns(Bundle part, int rows) {
    List<Column> columns = new ArrayList<>();
    for (String name : part.has("names") ? part.strings("names") : List.<String>of()) {
      String j = Integer.toString(columns.size());
      List<String> levels = part.has("levels/" + j) ? part.strings("levels/" + j) : List.of();
      columns.add(new Column(name, values(part, j, name, rows), levels));
    }
    return columns;
  }

  private static double[] values(Bundle part, String entry, String name, int rows) {
    double[] values = part.doubles(entry);
    if (values.length != rows) {
      throw input(
          "%s gave %d values for %d places. A term must give one value for each place.",
          name, values.length, rows);
    }
    return values;
  }
}
