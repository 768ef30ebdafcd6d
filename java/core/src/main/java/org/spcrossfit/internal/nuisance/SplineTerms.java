package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.RowLayout;
import org.spcrossfit.internal.support.Bundle;

/** Chooses the spline terms for a formula's smooths: their axes and knots. */
public final class SplineTerms {
  /** The most functions in all terms together; each solve costs its cube. */
  static final int MOST_FUNCTIONS = 1000;

  /** Knots along each axis of a term with one, two or three numeric variables. */
  private static final int[] DEFAULT_KNOTS = {12, 6, 3};

  /** Closer knots, as a share of the range, would make the penalty ill-conditioned. */
  private static final double LEAST_GAP = 1e-3;

  private final RowSubsample subsample;
  private final int knots;
  private final List<String> notes;

  /** {@code knots} is 0 for the default. Remarks for the summary are added to {@code notes}. */
  public SplineTerms(RowSubsample subsample, int knots, List<String> notes) {
    this.subsample = subsample;
    this.knots = knots;
    this.notes = notes;
  }

  /** One term for each smooth. */
  public List<SmoothTerm> of(List<Design.Smooth> smooths) {
    List<SmoothTerm> terms = smooths.stream().map(this::term).toList();
    double size = 0;
    for (SmoothTerm term : terms) {
      size += term.axes().stream().mapToDouble(BasisAxis::size).reduce(1, (a, b) -> a * b);
    }
    if (size > MOST_FUNCTIONS) {
      throw input(
          "The nuisance terms have %.0f basis functions, and the limit is %d. Lower k, merge"
              + " factor levels, or use fewer joint terms.",
          size, MOST_FUNCTIONS);
    }
    return terms;
  }

  /** One term for each variable. */
  public List<SmoothTerm> additive(Variables variables) {
    List<Design.Smooth> smooths = new ArrayList<>();
    for (Design.Column column : variables.all()) {
      String name = column.name();
      smooths.add(new Design.Smooth("s(" + name + ")", List.of(column), 0, variables.period(name)));
    }
    return of(smooths);
  }

  /**
   * The terms, followed by the time margin's constant if there is one. With no terms, space then
   * gets a constant too.
   */
  public static List<SmoothTerm> inLayout(List<SmoothTerm> terms, RowLayout layout) {
    if (layout.extraConstants() == 0) {
      return terms;
    }
    List<SmoothTerm> all = new ArrayList<>(terms);
    if (all.isEmpty()) {
      all.add(new SmoothTerm("", List.of(Variables.TIME_MARGIN), List.of(new Affine(1, 0))));
    }
    all.add(new SmoothTerm("", List.of(Variables.TIME_MARGIN), List.of(new Affine(0, 1))));
    return all;
  }

  private SmoothTerm term(Design.Smooth smooth) {
    int numeric = (int) smooth.columns().stream().filter(column -> !column.isFactor()).count();
    if (numeric > DEFAULT_KNOTS.length) {
      throw input(
          "%s has %d numeric variables, and a joint spline or kernel takes at most 3. Write it as"
              + " a sum of s() terms, or use a machine-learning learner.",
          smooth.label(), numeric);
    }
    if (smooth.k() != 0 && (smooth.k() < 3 || smooth.k() > MOST_FUNCTIONS)) {
      throw input("k must be between 3 and %d in %s.", MOST_FUNCTIONS, smooth.label());
    }
    if (!(smooth.period() >= 0) || Double.isInfinite(smooth.period())) {
      throw input("The period must be a positive number in %s.", smooth.label());
    }
    int k =
        smooth.k() > 0 ? smooth.k() : knots > 0 ? knots : DEFAULT_KNOTS[Math.max(0, numeric - 1)];
    List<BasisAxis> axes = new ArrayList<>();
    for (Design.Column column : smooth.columns()) {
      boolean cyclic = column.name().equals(Variables.cyclicVariable(smooth));
      axes.add(axis(column, Math.min(k, MOST_FUNCTIONS), cyclic ? smooth.period() : 0));
    }
    return new SmoothTerm(
        smooth.label(), smooth.columns().stream().map(Design.Column::name).toList(), axes);
  }

  private BasisAxis axis(Design.Column column, int k, double period) {
    double[] range = subsample.range(column.values());
    if (RowSubsample.constant(range)) {
      throw input(
          "The nuisance covariate %s is constant over the window. Remove it from s().",
          column.name());
    }
    if (column.isFactor()) {
      return new FactorAxis(column.levels().size());
    }
    if (period > 0) {
      int intervals = Math.max(4, k);
      return new SplineAxis(
          IntStream.rangeClosed(0, intervals)
              .mapToDouble(i -> range[0] + period * i / intervals)
              .toArray(),
          true);
    }
    double[] distinct = subsample.distinct(column.values(), range);
    if (distinct.length < k) {
      notes.add(
          "The nuisance covariate %s takes only about %d distinct values, so it has that many knots."
              .formatted(column.name(), distinct.length));
    }
    return new SplineAxis(quantiles(distinct, Math.min(k, distinct.length)), false);
  }

  private static double[] quantiles(double[] sorted, int count) {
    double last = sorted[sorted.length - 1];
    double gap = LEAST_GAP * (last - sorted[0]);
    double[] knots = new double[count];
    knots[0] = sorted[0];
    int kept = 1;
    for (int i = 1; i < count - 1; i++) {
      double position = (double) i * (sorted.length - 1) / (count - 1);
      int below = (int) position;
      double knot = sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
      if (knot - knots[kept - 1] >= gap && last - knot >= gap) {
        knots[kept++] = knot;
      }
    }
    knots[kept++] = last;
    return Arrays.copyOf(knots, kept);
  }

  /** The single unpenalised function a + b z. It serves the margins layout and is never saved. */
  private record Affine(double a, double b) implements BasisAxis {
    @Override
    public int size() {
      return 1;
    }

    @Override
    public int slots() {
      return 1;
    }

    @Override
    public void evaluate(double z, int[] columns, double[] values, int at) {
      columns[at] = 0;
      values[at] = a + b * z;
    }

    @Override
    public double[] range() {
      return new double[] {0, 1};
    }

    @Override
    public Bundle toBundle() {
      throw new IllegalStateException("A margin's constant is saved as the model's shift");
    }
  }
}
