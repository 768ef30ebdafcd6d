package org.spcrossfit.internal.estimation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.nuisance.RowRegression;
import org.spcrossfit.internal.nuisance.SplineSystem.Projection;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/**
 * Removes the confounding that the splines leave, with the user's own learner.
 *
 * <p>Takes out of a test function f whatever the user's learner can predict from the nuisance
 * variables. The bias of θ is Σ μ f (η - η̂) / Σ μ f y, so it vanishes when f has mean 0 given z,
 * however poor η̂ is.
 *
 * <p>This regresses one known map on others, with no noise from the events. Too little fitting
 * leaves a bias, and too much only widens the interval. So after one fit out of block, which shows
 * what the standard error honestly is, the learner is refitted to its own residual on all rows.
 */
public final class Deconfounder {
  /** The most that refitting may multiply the error by. Beyond it the learner is fitting noise. */
  private static final double MOST_GROWTH = 1.2;

  /**
   * A refit that leaves less than this share of f's variance has memorised it, and is not used.
   * Even a forest of the deepest trees leaves e⁻², since each row is missing from 1 / e of them.
   */
  private static final double MEMORISED = 0.1;

  private static final int MOST_REFITS = 20;

  /** θ has settled when this many refits together move it by less than this many errors. */
  private static final int WATCHED_REFITS = 3;

  private static final double SETTLED = 0.1;

  private final RowRegression regression;
  private final Likelihood likelihood;
  private final Options options;
  private final Workers workers;

  /** Why the refitting of a column stopped. */
  public enum Ending {
    SETTLED,
    /** The error had grown as far as it may. */
    WIDENED,
    /** The learner reproduced the column, which leaves nothing to learn from. */
    MEMORISED,
    OUT_OF_REFITS
  }

  /** How a column was reached; {@code drift} is how far the last few refits moved θ. */
  public record Refits(int count, double drift, Ending ending) {}

  /** The new test function, and how each of its columns was reached. */
  @SuppressWarnings("ArrayRecordComponent")
  record Cleaned(double[][] test, List<Refits> refits) {}

  public Deconfounder(RowRegression regression, Options options, Workers workers) {
    this.regression = regression;
    this.likelihood = regression.likelihood();
    this.options = options;
    this.workers = workers;
  }

  /**
   * @param test null for the objective's own
   * @param projections gives the map that removes what the splines explain, under some weights
   */
  Cleaned apply(double[][] test, Linearisation fit, Function<double[], Projection> projections) {
    TrainingRows rows = new TrainingRows(fit, projections);
    double[][] efficient = fit.efficient(workers);
    double[][] cleaned = new double[efficient.length][];
    List<Refits> refits = new ArrayList<>();
    for (int j = 0; j < cleaned.length; j++) {
      double[] start = efficient[j];
      if (test != null) {
        double[] given = test[j];
        start =
            IntStream.range(0, given.length).mapToDouble(r -> given[r] / rows.damping[r]).toArray();
      }
      TestColumn column = new TestColumn(rows, start, efficient[j]);
      refits.add(column.refit());
      cleaned[j] = Matrices.product(column.f, rows.damping);
    }
    return new Cleaned(cleaned, refits);
  }

  /** The objective's residual and curvature on each row, and the regression under those weights. */
  private final class TrainingRows {
    private final double[] residual;
    private final double[] information;
    private final double[] dEta;
    private final double[] damping;
    private final double[] ownShare;
    private final double[] weight;
    private final int[] group;
    private final Projection projection;

    TrainingRows(Linearisation fit, Function<double[], Projection> projections) {
      residual = new double[fit.mass().length];
      information = new double[residual.length];
      likelihood
          .intensity()
          .each(
              fit.theta(),
              fit.curve(),
              workers,
              block -> {
                likelihood.score(likelihood.all(), block);
                System.arraycopy(block.residual, 0, residual, block.from, block.size);
                System.arraycopy(block.information, 0, information, block.from, block.size);
              });
      dEta = fit.dEta(workers);
      damping = new double[residual.length];
      Arrays.setAll(damping, row -> likelihood.damping(row, fit.lambda()[row]));
      // A type's own log odds move its log chance by only 1 - p.
      ownShare = new double[residual.length];
      Arrays.setAll(
          ownShare, row -> likelihood.quadrature().types() > 1 ? 1 - information[row] : 1);
      weight =
          Matrices.product(Matrices.product(information, ownShare), Matrices.product(dEta, dEta));
      group = regression.groups(options.folds(), Streams.of(options.seed(), "blocks", 0));
      projection = projections.apply(information);
    }

    /** The learner's prediction of f, less what the splines explain of it. */
    double[] predict(double[] f, boolean outOfBlock) {
      workers.checkpoint();
      double[] value = new double[f.length];
      Arrays.setAll(value, row -> weight[row] > 0 ? f[row] / (dEta[row] * ownShare[row]) : 0);
      double deviation =
          Math.sqrt(
              Matrices.dot(Matrices.product(value, value), weight) / Arrays.stream(weight).sum());
      // Positive and on a unit scale, so that a learner with a Poisson loss takes it too.
      double low = Arrays.stream(value).min().orElse(0);
      double[] response = Arrays.stream(value).map(v -> 1 + (v - low) / deviation).toArray();
      double[] predicted =
          outOfBlock
              ? regression.outOfBlock(Regressor.Task.TARGET, response, weight, group, workers)
              : regression.inSample(Regressor.Task.TARGET, response, weight);
      // The integral sees only a cell's centre, where a learner may fit far better than around it.
      Quadrature quadrature = likelihood.quadrature();
      int[] cellRow = quadrature.eventCellRow();
      for (int i = 0; i < cellRow.length; i++) {
        if (likelihood.active(cellRow[i])) {
          predicted[quadrature.eventRow()[i]] = predicted[cellRow[i]];
        }
      }
      Arrays.setAll(predicted, row -> dEta[row] * ((predicted[row] - 1) * deviation + low));
      return projection.apply(predicted);
    }

    double product(double[] a, double[] b) {
      double sum = 0;
      for (int row = 0; row < a.length; row++) {
        sum += information[row] == 0 ? 0 : information[row] * a[row] * b[row];
      }
      return sum;
    }
  }

  /** One column of the test function, without the logistic scheme's damping. */
  private static final class TestColumn {
    private final TrainingRows rows;
    private final double[] start;
    private final double[] efficient;
    private double[] f;

    TestColumn(TrainingRows rows, double[] start, double[] efficient) {
      this.rows = rows;
      this.start = start;
      this.efficient = efficient;
      f = start;
    }

    Refits refit() {
      double[] predicted = rows.predict(f, true);
      f = Matrices.plus(f, -gain(predicted), predicted);
      if (!(rows.product(f, f) > 1e-8 * rows.product(start, start))) {
        throw input(
            "The learner predicts a target exactly from the nuisance covariates, so its effect"
                + " cannot be told from theirs. Remove one of them from the formula.");
      }
      double limit = MOST_GROWTH * error(f);
      List<Double> steps = new ArrayList<>(List.of(step()));
      while (true) {
        predicted = rows.predict(f, false);
        double wanted = Math.min(1, gain(predicted));
        double[] rest = Matrices.plus(f, -wanted, predicted);
        if (rows.product(rest, rest) < MEMORISED * rows.product(f, f)) {
          return new Refits(steps.size(), 0, Ending.MEMORISED);
        }
        double taken = furthest(predicted, wanted, limit);
        f = Matrices.plus(f, -taken, predicted);
        steps.add(step());
        int count = steps.size() - 1;
        DoubleSummaryStatistics recent =
            steps.subList(Math.max(0, count - WATCHED_REFITS), count + 1).stream()
                .collect(Collectors.summarizingDouble(step -> step));
        double drift = recent.getMax() - recent.getMin();
        double error = Math.sqrt(rows.product(f, f)) / Math.abs(rows.product(f, efficient));
        if (taken < wanted) {
          return new Refits(count, drift, Ending.WIDENED);
        }
        if (wanted == 0 || (count >= WATCHED_REFITS && drift < SETTLED * error)) {
          return new Refits(count, drift, Ending.SETTLED);
        }
        if (count == MOST_REFITS) {
          return new Refits(count, drift, Ending.OUT_OF_REFITS);
        }
      }
    }

    /** The multiple of a prediction that fits f best; 0 if it predicts nothing. */
    private double gain(double[] predicted) {
      return Math.max(0, rows.product(predicted, f))
          / (rows.product(predicted, predicted) + 1e-9 * rows.product(f, f));
    }

    /** As much of a step as keeps the error within its limit. */
    private double furthest(double[] predicted, double wanted, double limit) {
      double low = 0;
      double high = wanted;
      for (double trial = high; high - low > 1e-3 * wanted; trial = (low + high) / 2) {
        if (error(Matrices.plus(f, -trial, predicted)) <= limit) {
          low = trial;
        } else {
          high = trial;
        }
      }
      return low;
    }

    /** Proportional to the standard error, if the first test function was the best one. */
    private double error(double[] test) {
      double sensitivity = rows.product(test, start);
      return sensitivity > 0
          ? Math.sqrt(rows.product(test, test)) / sensitivity
          : Double.POSITIVE_INFINITY;
    }

    /** The Newton step from the fit to the root of this column's equation. */
    private double step() {
      return Matrices.dot(f, rows.residual) / rows.product(f, efficient);
    }
  }
}
