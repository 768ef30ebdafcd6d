package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.DummyPattern;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.UserSites;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Workers;

/** Discretises patterns on one job's covariates, and has the formula evaluated. Thread-safe. */
final class Preparer {
  private static final int STEPS_PER_HOUR = 4;
  private static final int MOST_STEPS = 1_000_000;
  private final Job job;
  private final Discretiser discretiser;
  private final int resolution;
  private final Workers workers;
  private Sites lastSites;
  private Gaps lastGaps;

  Preparer(Job job, Workers workers) {
    this(job, job.domain(), 0, workers);
  }

  /** For the rows that a model was fitted on. */
  Preparer(Job job, FittedModel model, Workers workers) {
    this(
        job,
        model.isFirstFormat() ? job.domain().atCentres() : job.domain(),
        model.resolution(),
        workers);
  }

  private Preparer(Job job, Domain domain, int resolution, Workers workers) {
    this.job = job;
    this.resolution = resolution;
    this.workers = workers;
    discretiser =
        new Discretiser(
            domain,
            resolution > 0 ? fineInTime(job).resolution(resolution) : fineInTime(job),
            workers);
  }

  /** The same job on a finer grid. */
  Preparer refined(int finer, Workers own) {
    return new Preparer(job, job.domain(), finer, own);
  }

  /** That to which it has been refined, or 0. */
  int resolution() {
    return resolution;
  }

  /** The usual slices are too long to follow the time of day. */
  private static Options fineInTime(Job job) {
    if (!job.reads().readsHour() || job.options().timeSteps() > 0) {
      return job.options();
    }
    double steps =
        job.domain().period().length() * 24 * (job.reads().separable() ? STEPS_PER_HOUR : 1);
    return job.options().timeSteps((int) Math.max(1, Math.min(MOST_STEPS, Math.rint(steps))));
  }

  Discretiser discretiser() {
    return discretiser;
  }

  /** The scheme that the options ask for. */
  Prepared prepare(Points events, Workers workers) {
    Options options = job.options();
    return switch (Chosen.approx(options)) {
      case EXACT -> exact(events, NuisanceLearner.of(options).additive());
      case QUADRATURE -> complete(discretiser.quadrature(events));
      case LOGISTIC -> complete(logistic(events, workers));
    };
  }

  /** The exact scheme; in margins if that is allowed and the model is a product. */
  Prepared exact(Points events, boolean allowMargins) {
    if (allowMargins
        && job.reads().separable()
        && job.domain().period() != null
        && !GeneralLink.wanted(job.options())) {
      Prepared margins = complete(discretiser.exact(events, true));
      if (margins.design().tests() == null && margins.design().intercept()) {
        return margins;
      }
    }
    return complete(discretiser.exact(events, false));
  }

  private Quadrature logistic(Points events, Workers workers) {
    DummyPattern dummies = Chosen.dummies(job.options());
    if (dummies.uniform()) {
      return discretiser.logistic(events);
    }
    Prepared exact = exact(events, true);
    double[] mass = dummies == DummyPattern.PILOT ? pilot(exact, workers) : baseline(exact);
    return discretiser.logistic(events, exact.quadrature(), mass);
  }

  private double[] pilot(Prepared exact, Workers workers) {
    Options plain = job.options().foldLabels(null).folds(1).repeats(1);
    if (NuisanceLearner.of(plain).runsUserCode()) {
      throw input(
          "dummies = \"pilot\" needs the spline or kernel learner. Use \"stratified\" instead.");
    }
    NuisanceFits nuisanceFits =
        new FirstStage(exact, plain.learner(Learner.spline()), new Remarks(), workers)
            .nuisanceFits();
    return Linearisation.of(nuisanceFits, nuisanceFits.anchor(), workers).mass();
  }

  private static double[] baseline(Prepared exact) {
    double[] offset = exact.design().offset();
    if (offset == null) {
      throw input("dummies = \"baseline\" needs a baseline. Add offset(log(b)) to the formula.");
    }
    double[] weight = exact.quadrature().weight();
    double[] mass = new double[weight.length];
    Arrays.setAll(mass, row -> weight[row] * Math.exp(offset[row]));
    return mass;
  }

  private Prepared complete(Quadrature quadrature) {
    Gaps gaps = evaluate(quadrature.sites());
    List<String> warnings = new ArrayList<>(quadrature.warnings());
    return new Prepared(gaps.exclude(quadrature, warnings), gaps.design(), warnings);
  }

  synchronized boolean hasEvaluated() {
    return lastSites != null;
  }

  /** The formula's own values. */
  Design design(Sites sites) {
    return job.design().evaluate(UserSites.of(job.domain(), sites, workers));
  }

  /** A scheme's weights are areas of the plane, so its offset gains log J. */
  private Design onPlane(Design design, Sites sites) {
    Plane plane = job.domain().plane();
    if (!plane.distorted()) {
      return design;
    }
    double[] offset = design.offset() == null ? new double[design.rows()] : design.offset().clone();
    Arrays.setAll(offset, row -> offset[row] + Math.log(plane.area(sites.x(row), sites.y(row))));
    return design.withOffset(offset);
  }

  /** Patterns that share their cells share one evaluation. */
  synchronized Gaps evaluate(Sites sites) {
    if (sites != lastSites) {
      Design design = design(sites);
      lastGaps = new Gaps(sites.places() == null ? onPlane(design, sites) : design);
      lastSites = sites;
    }
    return lastGaps;
  }
}
