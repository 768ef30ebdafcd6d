package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Design.Column;
import org.spcrossfit.internal.model.Design.Smooth;
import org.spcrossfit.internal.model.DesignSource;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.pipeline.Study;
import org.spcrossfit.internal.pipeline.UndeclaredGaps;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.support.Bundle;

/** Has the host evaluate the formula, by the question {@code design}. */
final class HostDesign implements DesignSource {
  private final Host host;
  private final Domain domain;
  private final Study study;
  private final boolean needsHour;

  /** The cycles that were left to the data, by smooth. The first design fixes them. */
  private final Map<String, Double> cycles = new ConcurrentHashMap<>();

  private final boolean needsPlace;

  /** Null until the first design of a fit has shown them. */
  private volatile List<String> warnings;

  HostDesign(Host host, Domain domain, Study study, FormulaReads reads, boolean fitting) {
    this.study = study;
    this.host = host;
    this.domain = domain;
    needsHour = reads.readsHour();
    needsPlace = reads.readsPlace();
    warnings = fitting ? null : List.of();
  }

  @Override
  public Design evaluate(Sites sites) {
    Bundle answer = host.ask(question(sites));
    if (warnings == null) {
      warnings =
          Requests.numbered(answer, "samples").stream()
              .flatMap(
                  one ->
                      UndeclaredGaps.warnings(one.string("name"), one.doubles("values")).stream())
              .toList();
    }
    return design(answer, sites.rows());
  }

  @Override
  public List<Column> covariates(Sites sites) {
    return columns(host.ask(question(sites).putStrings("ask", "covariates")), sites.rows());
  }

  @Override
  public Design evaluate(List<Column> table) {
    int rows = table.get(0).values().length;
    Bundle question =
        new Bundle()
            .putStrings("ask", "design")
            .putInts("rows", rows)
            .putStrings("table/names", table.stream().map(Column::name).toList());
    for (int j = 0; j < table.size(); j++) {
      question.put("table/" + j, table.get(j).values());
      if (table.get(j).isFactor()) {
        question.putStrings("table/levels/" + j, table.get(j).levels());
      }
    }
    return design(host.ask(question), rows);
  }

  @Override
  public List<String> warnings() {
    return warnings == null ? List.of() : warnings;
  }

  private Bundle question(Sites sites) {
    List<Study.ImageDomain> images = study.images();
    Bundle question =
        images.isEmpty()
            ? where(sites, domain, 0)
            : new Bundle()
                .putInts("rows", sites.rows())
                .putInts("numbers", images.stream().mapToInt(Study.ImageDomain::number).toArray());
    for (int k = 0; k < images.size(); k++) {
      question.putAll(
          "images/" + k,
          where(sites.byImage().get(k), images.get(k).domain(), images.get(k).number()));
    }
    if (warnings == null) {
      question.putInts("sample", 1);
    }
    return question.putStrings("ask", "design");
  }

  /** What the host needs to find each covariate's values at the sites of one image. */
  private Bundle where(Sites sites, Domain own, int image) {
    Bundle question = new Bundle().putInts("rows", sites.rows());
    study
        .columns()
        .forEach(
            column -> question.putInts("mark/" + column.name(), column.positions(sites, image)));
    // Arrays are equal only if identical, which is how layers on one grid come to share an index.
    List<int[]> indices = new ArrayList<>();
    int layers = own.layers().size();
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
    own.distances()
        .keySet()
        .forEach(name -> question.put("distance/" + name, sites.measured(name)));
    own.layers().stream()
        .filter(layer -> layer.unread() != null)
        .forEach(layer -> question.put("read/" + layer.name(), sites.measured(layer.name())));
    if (needsPlace) {
      question.put("x", each(sites, sites::x)).put("y", each(sites, sites::y));
    }
    if (own.continuousTime()) {
      question.put("t", each(sites, sites::t));
    }
    if (needsHour) {
      question.put("hour", each(sites, row -> domain.period().clock().hour(sites.t(row))));
    }
    if (sites.places() != null) {
      question.putInts("place", sites.places());
    }
    return question;
  }

  private static double[] each(Sites sites, IntToDoubleFunction coordinate) {
    return IntStream.range(0, sites.rows()).mapToDouble(coordinate).toArray();
  }

  private Design design(Bundle answer, int rows) {
    List<Column> factors = new ArrayList<>();
    for (Bundle factor : Requests.numbered(answer, "factors")) {
      String name = factor.string("name");
      factors.add(new Column(name, values(factor, "codes", name, rows), factor.strings("levels")));
    }
    List<Smooth> smooths = new ArrayList<>();
    for (Bundle smooth : Requests.numbered(answer, "smooths")) {
      smooths.add(smooth(smooth, columns(smooth, rows)));
    }
    return new Design(
        rows,
        columns(answer.under("target"), rows),
        answer.has("target/term") ? answer.ints("target/term") : new int[0],
        Requests.numbered(answer, "terms").stream()
            .map(term -> new Design.TargetTerm(term.string("label"), term.strings("variables")))
            .toList(),
        !answer.has("intercept") || answer.flag("intercept"),
        answer.has("offset") ? values(answer, "offset", "The offset", rows) : null,
        factors,
        smooths,
        columns(answer.under("variables"), rows),
        answer.has("test/names") ? columns(answer.under("test"), rows) : null);
  }

  private Smooth smooth(Bundle smooth, List<Column> columns) {
    String label = smooth.string("label");
    Bundle settings = smooth.under("settings");
    for (String name : settings.entries().keySet()) {
      Object value = settings.entries().get(name);
      if (!List.of("k", "period", "bs").contains(name)) {
        throw input(
            "s() takes covariates, and optionally k and period, or bs, but %s has %s.",
            label, name);
      }
      if (name.equals("bs")
          && !(value instanceof String[] kind && List.of(kind).equals(List.of("cc")))) {
        throw input("In %s, bs can only be \"cc\". Leave it out for a cubic spline.", label);
      }
      if (!name.equals("bs")
          && (value instanceof String[]
              || settings.doubles(name).length != 1
              || !(settings.number(name) > 0))) {
        throw input("In %s, %s must be a constant: one positive number.", label, name);
      }
    }
    double period =
        settings.has("period")
            ? settings.number("period")
            : settings.has("bs")
                ? cycles.computeIfAbsent(label, key -> cycle(columns.get(columns.size() - 1)))
                : 0;
    return new Smooth(label, columns, settings.has("k") ? settings.integer("k") : 0, period);
  }

  /**
   * A cycle with no stated length is a day, the period of observation, or else its variable's
   * range.
   */
  private double cycle(Column variable) {
    boolean computed =
        domain.continuousTime()
            && domain.layers().stream().noneMatch(layer -> layer.name().equals(variable.name()));
    if (needsHour && variable.name().equals("hour")) {
      return 24;
    }
    if (computed && variable.name().equals("t")) {
      return domain.period().length();
    }
    DoubleSummaryStatistics range =
        Arrays.stream(variable.values()).filter(Double::isFinite).summaryStatistics();
    return range.getCount() == 0 ? 0 : range.getMax() - range.getMin();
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
