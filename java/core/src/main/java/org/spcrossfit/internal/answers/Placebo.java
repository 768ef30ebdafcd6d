package org.spcrossfit.internal.answers;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.pipeline.AddedTerm;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Wording;

/**
 * Tests made-up covariates beside a fit's own terms, to see how often its tests find what is not
 * there.
 */
final class Placebo {
  static final int MOST = 100_000;

  /** An excess of findings that is rarer than this, if the tests hold, is worth a warning. */
  private static final double SURPRISING = 0.01;

  /**
   * A term to imitate: the covariate that it is a function of, its columns, and its coefficients'
   * positions.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Imitated(
      String term, Design.Column covariate, List<double[]> columns, int[] coefficients) {}

  private final SavedFit fit;
  private final Report report = new Report();

  Placebo(SavedFit fit) {
    this.fit = fit;
  }

  Report report(int count, long seed, double level) {
    List<Imitated> terms = terms();
    if (terms.isEmpty()) {
      throw input("This fit has no target for a placebo to imitate.");
    }
    Quadrature rows = fit.prepared().rows();
    List<RowCells> margins = RowCells.of(rows.places());
    AddedTerm added = fit.addedTerm();
    Tidy table = new Tidy("term", "false_rate", "p", "model_p", "n");
    Tidy draws = new Tidy("term", "p");
    AtomicInteger done = new AtomicInteger();
    for (Imitated term : terms) {
      LookAlikes maps =
          new LookAlikes(
              new Observed(term.covariate, rows.places(), Observed.counts(rows, 0)), fit, margins);
      List<Double> found =
          fit.workers()
              .map(
                  maps.possible() ? count : 0,
                  k -> {
                    fit.workers()
                        .report(
                            "placebos for " + term.term,
                            (double) done.getAndIncrement() / count / terms.size());
                    return test(
                        added, term, maps.draw(Streams.of(seed, "placebo " + term.term, k)));
                  });
      double[] p =
          found.stream()
              .mapToDouble(value -> value)
              .filter(value -> !Double.isNaN(value))
              .toArray();
      Arrays.stream(p).forEach(value -> draws.add(List.of(term.term), value));
      addRow(table, term, p, count, level);
      if (maps.dealt() && maps.possible()) {
        report
            .remarks()
            .notes()
            .add(
                "%s belongs to whole images, so its placebos are its own values, dealt out at random."
                    .formatted(term.term));
      }
    }
    if (fit.model().regression() != null || fit.prepared().design().tests() != null) {
      report
          .remarks()
          .notes()
          .add(
              "The placebos were tested by ordinary composite likelihood with splines, not with this fit's own learner or test function.");
    }

    return report.with(Report.MAIN, table).with("draws", draws);
  }

  /** NaN if the placebo has no estimate, as when it happens to repeat a real term. */
  private static double test(AddedTerm added, Imitated term, int[] rows) {
    try {
      return added
          .test(
              term.columns.stream()
                  .map(column -> Subsets.of(column, rows))
                  .toArray(double[][]::new))
          .p();
    } catch (SpcrossfitException e) {
      if (e.kind() != SpcrossfitException.Kind.CONVERGENCE) {
        throw e;
      }
      return Double.NaN;
    }
  }

  /**
   * A term of one covariate is imitated whole. Any other column, or a parameter's derivative, is a
   * map of its own.
   */
  private List<Imitated> terms() {
    Design design = fit.prepared().design();
    List<Design.Column> covariates = fit.covariates();
    List<String> names = fit.namesOfOneType();
    List<String> termOf = fit.termOf();
    List<Imitated> terms = new ArrayList<>();
    for (String label :
        termOf.stream().distinct().filter(term -> !term.equals(Link.INTERCEPT)).toList()) {
      int[] own =
          IntStream.range(0, names.size()).filter(j -> termOf.get(j).equals(label)).toArray();
      List<Design.Column> read =
          design.terms().stream()
              .filter(term -> term.label().equals(label))
              .flatMap(
                  term -> covariates.stream().filter(one -> term.mentions().contains(one.name())))
              .toList();
      if (read.size() == 1) {
        terms.add(
            new Imitated(
                label,
                read.get(0),
                Arrays.stream(own).mapToObj(this::column).toList(),
                inEveryType(own)));
        continue;
      }
      for (int j : own) {
        terms.add(
            new Imitated(
                names.get(j),
                new Design.Column(names.get(j), column(j)),
                List.of(column(j)),
                inEveryType(j)));
      }
    }
    return terms;
  }

  /** The derivative of the log rate in a parameter of the first type. */
  private double[] column(int parameter) {
    double[] own = fit.rates().dTheta()[parameter];
    int types = fit.rates().types();
    return fit.prepared().design().targets().stream()
        .filter(column -> column.name().equals(fit.namesOfOneType().get(parameter)))
        .map(Design.Column::values)
        .findFirst()
        .orElseGet(
            () ->
                types == 1
                    ? own
                    : IntStream.range(0, own.length / types)
                        .mapToDouble(place -> own[place * types + 1] - own[place * types])
                        .toArray());
  }

  private int[] inEveryType(int... parameters) {
    int each = fit.namesOfOneType().size();
    return IntStream.range(0, fit.types().length)
        .flatMap(type -> Arrays.stream(parameters).map(j -> type * each + j))
        .toArray();
  }

  private void addRow(Tidy table, Imitated term, double[] p, int count, double level) {
    double real = fit.coefficients().test(term.coefficients).p();
    int findings = (int) Arrays.stream(p).filter(value -> value < 1 - level).count();
    long asStrong = Arrays.stream(p).filter(value -> value <= real).count();
    double rank = p.length == 0 ? Double.NaN : (1.0 + asStrong) / (1 + p.length);
    table.add(List.of(term.term), (double) findings / p.length, rank, real, p.length);
    if (p.length < count) {
      report
          .remarks()
          .warnings()
          .add(
              "%d of the %d placebos for %s had no estimate, since they varied too little or repeated a term of the model. They are left out."
                  .formatted(count - p.length, count, term.term));
    }
    if (p.length == 0) {
      return;
    }
    report
        .remarks()
        .notes()
        .add(
            "Of %s like %s, %s were significant, where %s should be. %d gave evidence as strong as the real one's (p = %s)."
                .formatted(
                    Wording.count(p.length, "placebo"),
                    term.term,
                    Wording.percent((double) findings / p.length),
                    Wording.percent(1 - level),
                    asStrong,
                    Wording.number(rank, 2)));
    if (findings > 0
        && Beta.regularizedBeta(1 - level, findings, p.length - findings + 1.0) < SURPRISING) {
      report
          .remarks()
          .warnings()
          .add(
              "Placebos like %s are found too often, so its interval is too narrow for this pattern. Trust the placebos' p-value instead, or add s(x, y) if the formula lacks it."
                  .formatted(term.term));
    }
  }
}
