package org.spcrossfit.internal.answers;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.pipeline.Coefficients;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Wording;

/**
 * Fits each target's broad, medium and fine variation as columns of their own. If the model is
 * right their coefficients agree, while a smooth confounder moves only the broader ones.
 *
 * <p>The cuts depend on the target's map and not on the events. They are at the distances where the
 * variogram of what the nuisance leaves of the target reaches set shares of its variance. Smoothing
 * over those distances leaves about a sixth and a half of that variance as detail.
 */
final class ScaleSplit {
  private static final double FINE_SHARE = 0.2;
  private static final double BROAD_SHARE = 0.6;

  /** Two smoothings with closer widths differ too little to be told apart. */
  private static final double LEAST_RATIO = 2.5;

  /** Fewer cells along a side cannot hold three scales. */
  private static final int LEAST_SIDE = 10;

  private static final List<String> SCALES = List.of("broad", "medium", "fine");

  /** One target column with the widths of its two smoothings. */
  private record Cut(Design.Column column, String term, RowCells cells, double fine, double broad) {
    String name(int scale) {
      return column.name() + " (" + SCALES.get(scale) + ")";
    }
  }

  private final SavedFit fit;
  private final Design design;
  private final List<RowCells> margins;

  ScaleSplit(SavedFit fit, List<RowCells> margins) {
    this.fit = fit;
    this.margins = margins;
    design = fit.prepared().design();
  }

  /**
   * Adds the tables scales and p. It returns whether each term that it split varies mostly in time.
   */
  Map<String, Boolean> addTo(Report report, double level) {
    Map<String, Cut> cuts = cuts();
    Coefficients split = null;
    try {
      split = cuts.isEmpty() ? null : fit.refit(splitDesign(cuts));
    } catch (SpcrossfitException e) {
      if (e.kind() != SpcrossfitException.Kind.INPUT
          && e.kind() != SpcrossfitException.Kind.CONVERGENCE) {
        throw e;
      }
      report
          .remarks()
          .warnings()
          .add("The model could not be fitted scale by scale. " + e.getMessage());
    }
    Tidy scales =
        new Tidy("term", "scale", "margin", "from", "to", "estimate", "se", "df", "lower", "upper");
    Tidy tests = new Tidy("term", "p");
    Map<String, Boolean> inTime = new HashMap<>();
    for (String term :
        fit.termOf().stream().distinct().filter(term -> !term.equals(Link.INTERCEPT)).toList()) {
      List<Cut> own = cuts.values().stream().filter(cut -> cut.term.equals(term)).toList();
      if (own.isEmpty() || split == null) {
        tests.add(List.of(term), Double.NaN);
        if (own.isEmpty()) {
          report.remarks().notes().add(whyNot(term));
        }
        continue;
      }
      List<int[]> positions = addRows(scales, split, own, level);
      double p = agreement(split, positions).p();
      tests.add(List.of(term), p);
      report
          .remarks()
          .notes()
          .add(
              verdict(
                  term,
                  p,
                  level,
                  positions.size() == 1 ? Subsets.of(split.coef(), positions.get(0)) : null));
      inTime.put(term, own.get(0).cells.inTime);
    }
    report.with("scales", scales).with("p", tests);
    return inTime;
  }

  private Map<String, Cut> cuts() {
    Map<String, Cut> cuts = new LinkedHashMap<>();
    double[][] efficient = fit.efficient();
    int types = fit.prepared().rows().types();
    for (int j = 0; j < design.targets().size(); j++) {
      Design.Column column = design.targets().get(j);
      int position = fit.namesOfOneType().indexOf(column.name());
      RowCells cells =
          margins.stream()
              .max(Comparator.comparingDouble(one -> one.variance(one.means(column.values()))))
              .orElseThrow();
      if (position >= 0 && cells.variance(cells.means(column.values())) > 0) {
        double[] own = efficient[position];
        double[] left =
            types == 1
                ? own
                : IntStream.range(0, design.rows())
                    .mapToDouble(place -> own[place * types + 1] - own[place * types])
                    .toArray();
        Cut cut =
            cut(column, design.terms().get(design.termOf()[j]).label(), cells, cells.means(left));
        if (cut != null) {
          cuts.put(column.name(), cut);
        }
      }
    }
    return cuts;
  }

  /** The images share their widths: the geometric mean of their own, by the variation in each. */
  private static Cut cut(Design.Column column, String term, RowCells cells, double[] map) {
    double total = 0;
    double logFine = 0;
    double logBroad = 0;
    for (int k = 0; k < cells.grids.size(); k++) {
      double variance = cells.variance(map, k);
      Grid grid = cells.grids.get(k);
      if (variance > 0 && Math.max(grid.nx(), grid.ny()) >= LEAST_SIDE) {
        Variogram variogram = Variogram.of(cells, map, k);
        double fine = variogram.reach(FINE_SHARE * variance);
        double broad =
            Math.min(
                variogram.side() / 4,
                Math.max(variogram.reach(BROAD_SHARE * variance), LEAST_RATIO * fine));
        double weight = variance * cells.total(k);
        total += weight;
        logFine += weight * Math.log(Math.min(fine, broad / LEAST_RATIO));
        logBroad += weight * Math.log(broad);
      }
    }
    return total > 0
        ? new Cut(column, term, cells, Math.exp(logFine / total), Math.exp(logBroad / total))
        : null;
  }

  private Design splitDesign(Map<String, Cut> cuts) {
    List<Design.Column> columns = new ArrayList<>();
    IntStream.Builder termOf = IntStream.builder();
    for (int j = 0; j < design.targets().size(); j++) {
      Design.Column column = design.targets().get(j);
      Cut cut = cuts.get(column.name());
      for (Design.Column part : cut == null ? List.of(column) : parts(cut)) {
        columns.add(part);
        termOf.add(design.termOf()[j]);
      }
    }
    return design.withTargets(columns, termOf.build().toArray());
  }

  /** They sum to the column. */
  private List<Design.Column> parts(Cut cut) {
    double[] map = cut.cells.means(cut.column.values());
    List<double[]> smooth =
        fit.workers().map(2, k -> cut.cells.smoothed(map, k == 0 ? cut.broad : cut.fine));
    return List.of(
        new Design.Column(cut.name(0), smooth.get(0)),
        new Design.Column(cut.name(1), Matrices.plus(smooth.get(1), -1, smooth.get(0))),
        new Design.Column(cut.name(2), Matrices.plus(cut.column.values(), -1, smooth.get(1))));
  }

  /** It returns, for each coefficient of the fit, the positions of its three in the split one. */
  private List<int[]> addRows(Tidy scales, Coefficients split, List<Cut> cuts, double level) {
    List<int[]> all = new ArrayList<>();
    for (int type : fit.types()) {
      String prefix = fit.types().length > 1 ? fit.model().types().get(type) + ":" : "";
      for (Cut cut : cuts) {
        int[] positions =
            IntStream.range(0, SCALES.size())
                .map(scale -> split.names().indexOf(prefix + cut.name(scale)))
                .toArray();
        double[] edges = {Double.POSITIVE_INFINITY, cut.broad, cut.fine, 0};
        for (int scale = 0; scale < positions.length; scale++) {
          int j = positions[scale];
          double[] limits = split.interval(j, level);
          scales.add(
              List.of(
                  prefix + cut.column.name(),
                  SCALES.get(scale),
                  cut.cells.inTime ? "time" : "space"),
              edges[scale + 1],
              edges[scale],
              split.coef()[j],
              split.se(j),
              split.df()[j],
              limits[0],
              limits[1]);
        }
        all.add(positions);
      }
    }
    return all;
  }

  /** Tests that neighbouring scales do not differ. */
  private static Wald agreement(Coefficients split, List<int[]> positions) {
    List<double[]> contrasts = new ArrayList<>();
    for (int[] own : positions) {
      for (int scale = 1; scale < own.length; scale++) {
        double[] contrast = new double[split.coef().length];
        contrast[own[scale - 1]] = 1;
        contrast[own[scale]] = -1;
        contrasts.add(contrast);
      }
    }
    SimpleMatrix all = new SimpleMatrix(contrasts.toArray(double[][]::new));
    return Wald.test(
        Matrices.times(all.getDDRM(), split.coef()),
        all.mult(new SimpleMatrix(split.vcov())).mult(all.transpose()).toArray2(),
        contrasts.stream().mapToDouble(contrast -> split.error(contrast).df()).toArray(),
        Subsets.sequence(0, contrasts.size()),
        split.directions());
  }

  private String whyNot(String term) {
    return design.terms().stream().anyMatch(own -> own.label().equals(term))
        ? "%s varies too little within a map or a period to be split by scale.".formatted(term)
        : "%s is a parameter of the intensity expression, and only the formula's terms can be split by scale."
            .formatted(term);
  }

  /** {@code estimates} are by scale; null if the term has several coefficients. */
  private static String verdict(String term, double p, double level, double[] estimates) {
    String shown =
        estimates == null
            ? ""
            : "%s at broad scales, %s at medium and %s at fine; "
                .formatted(
                    Wording.number(estimates[0], 2),
                    Wording.number(estimates[1], 2),
                    Wording.number(estimates[2], 2));
    return p < 1 - level
        ? "The estimates for %s differ between scales (%sp = %s). A smooth unmeasured factor would do this, and would leave the fine scale nearest the truth. So would a curved effect, or a blurred or noisy map."
            .formatted(term, shown, Wording.number(p, 2))
        : "The estimates for %s do not clearly differ between scales (%sp = %s), so they give no sign of a smooth unmeasured factor."
            .formatted(term, shown, Wording.number(p, 2));
  }
}
