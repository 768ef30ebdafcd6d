package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.DummyPattern;
import org.spcrossfit.internal.estimation.Linearisation;
import org.spcrossfit.internal.estimation.NuisanceFits;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.learner.NuisanceLearner;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.quadrature.Discretiser;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.ImageRows;
import org.spcrossfit.internal.quadrature.ImageSites;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.quadrature.UserSites;
import org.spcrossfit.internal.scales.Piece;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

/** Discretises patterns on one job's covariates, and has the formula evaluated. Thread-safe. */
final class Preparer {
  private static final int STEPS_PER_HOUR = 4;
  private static final int MOST_STEPS = 1_000_000;
  private final Job job;

  /** One for each image. */
  private final List<Discretiser> discretisers = new ArrayList<>();

  private final int resolution;
  private final Workers workers;
  private Sites lastSites;
  private Gaps lastGaps;
  private Sites lastGiven;
  private Sites lastForUser;

  Preparer(Job job, Workers workers) {
    this(job, job.domains(), 0, false, workers);
  }

  /** For the rows that a model was fitted on. */
  Preparer(Job job, FittedModel model, Workers workers) {
    this(job, model, false, workers);
  }

  /** On the same cells. With {@code mayBeEmpty}, no events are needed. */
  Preparer(Job job, FittedModel model, boolean mayBeEmpty, Workers workers) {
    this(
        job,
        model.isFirstFormat() ? List.of(job.domain().atCentres()) : job.domains(),
        model.resolution(),
        mayBeEmpty,
        workers);
  }

  private Preparer(
      Job job, List<Domain> domains, int resolution, boolean mayBeEmpty, Workers workers) {
    this.job = job;
    this.resolution = resolution;
    this.workers = workers;
    Options options = resolution > 0 ? fineInTime(job).resolution(resolution) : fineInTime(job);
    boolean exact = Chosen.approx(options) == Approx.EXACT && !job.study().comparesTypes();
    List<Study.ImageDomain> images = job.study().images();
    for (int k = 0; k < domains.size(); k++) {
      // Each image draws its own dummy points.
      Options own =
          images.isEmpty()
              ? options
              : options.seed(
                  Streams.of(options.seed(), "image", images.get(k).number()).nextLong());
      discretisers.add(
          new Discretiser(
              exact ? domains.get(k).onOwnPixels() : domains.get(k),
              own,
              mayBeEmpty || !images.isEmpty(),
              workers));
    }
  }

  /** The same job on a finer grid. */
  Preparer refined(int finer, Workers own) {
    return new Preparer(job, job.domains(), finer, false, own);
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

  /** That of the one pattern or image. */
  Discretiser discretiser() {
    requireOneImage();
    return discretisers.get(0);
  }

  /** Those of each image in turn, or of the one pattern. */
  List<Discretiser> discretisers() {
    return discretisers;
  }

  void requireOneImage() {
    if (discretisers.size() > 1) {
      throw input("This fit is to many images. Say which one is meant.");
    }
  }

  /** The scheme that the options ask for. */
  Prepared prepare(Points events, Workers workers) {
    Options options = job.options();
    if (job.study().comparesTypes()) {
      return complete(events, (k, own) -> discretisers.get(k).eventsAlone(own));
    }
    return switch (Chosen.approx(options)) {
      case EXACT -> exact(events, NuisanceLearner.of(options).additive());
      case QUADRATURE -> complete(events, (k, own) -> discretisers.get(k).quadrature(own));
      case LOGISTIC -> logistic(events, workers);
    };
  }

  /** The exact scheme; in margins if that is allowed and the model is a product. */
  Prepared exact(Points events, boolean allowMargins) {
    if (allowMargins
        && job.study().isSingle()
        && job.reads().separable()
        && job.domain().period() != null
        && !GeneralLink.wanted(job.options())) {
      Prepared margins = complete(events, (k, own) -> discretiser().exact(own, true));
      if (margins.design().tests() == null && margins.design().intercept()) {
        return margins;
      }
    }
    return complete(events, (k, own) -> discretisers.get(k).exact(own, false));
  }

  private Prepared logistic(Points events, Workers workers) {
    DummyPattern dummies = Chosen.dummies(job.options());
    if (dummies.uniform()) {
      return complete(events, (k, own) -> discretisers.get(k).logistic(own));
    }
    Prepared exact = exact(events, true);
    double[] mass = dummies == DummyPattern.PILOT ? pilot(exact, workers) : baseline(exact);
    List<Piece> images = Piece.of(exact.quadrature());
    return complete(
        events,
        (k, own) -> {
          Piece cells = images.get(k);
          return discretisers
              .get(k)
              .logistic(own, cells.image(), Piece.range(mass, cells.from(), cells.image().rows()));
        });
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

  /** {@code scheme} gives the rows for the events of the image at a position. */
  private Prepared complete(Points events, BiFunction<Integer, Points, Quadrature> scheme) {
    List<Study.ImageDomain> images = job.study().images();
    List<String> warnings = new ArrayList<>();
    Quadrature quadrature;
    if (images.isEmpty()) {
      quadrature = scheme.apply(0, events);
      warnings.addAll(quadrature.warnings());
    } else {
      int[][] all = Subsets.members(events.replicate(), events.replicates());
      List<int[]> members = images.stream().map(image -> all[image.number()]).toList();
      List<Quadrature> parts =
          workers.map(
              images.size(),
              k ->
                  Study.within(
                      images.get(k).name(),
                      () ->
                          scheme.apply(k, Subsets.of(events, members.get(k)).inPatterns(null, 1))));
      warnings.addAll(
          Study.gathered(
              images.stream().map(Study.ImageDomain::name).toList(),
              parts.stream().map(Quadrature::warnings).toList()));
      quadrature = new ImageRows(parts, members);
    }
    Gaps gaps = evaluate(quadrature.sites());
    return new Prepared(
        gaps.exclude(quadrature, warnings), gaps.design(), warnings, job.study().types());
  }

  synchronized boolean hasEvaluated() {
    return lastSites != null;
  }

  /** The formula's own values. */
  Design design(Sites sites) {
    return job.design().evaluate(forUser(sites));
  }

  /** The values of the covariates that it reads. */
  List<Design.Column> covariates(Sites sites) {
    return job.design().covariates(forUser(sites));
  }

  /** The formula at a scheme's sites, if the covariates there were those in a table. */
  Gaps evaluate(Sites sites, List<Design.Column> table) {
    return new Gaps(onPlane(job.design().evaluate(table), sites));
  }

  /** The last are kept, since reading a large raster at them is slow. */
  private synchronized Sites forUser(Sites sites) {
    if (sites != lastGiven) {
      lastForUser = measured(sites);
      lastGiven = sites;
    }
    return lastForUser;
  }

  private Sites measured(Sites sites) {
    List<Domain> domains = job.domains();
    List<Sites> own =
        IntStream.range(0, domains.size())
            .mapToObj(k -> UserSites.of(domains.get(k), sites.byImage().get(k), workers))
            .toList();
    return own.size() == 1 ? own.get(0) : new ImageSites(own);
  }

  /** A scheme's weights are areas of the plane, so its offset gains log J. */
  private Design onPlane(Design design, Sites sites) {
    List<Domain> domains = job.domains();
    // Areas cancel from the odds of one type against another.
    if (job.study().comparesTypes()
        || domains.stream().noneMatch(domain -> domain.plane().distorted())) {
      return design;
    }
    double[] offset = design.offset() == null ? new double[design.rows()] : design.offset().clone();
    for (int k = 0, at = 0; k < domains.size(); k++) {
      Sites own = sites.byImage().get(k);
      for (int row = 0; row < own.rows(); row++) {
        offset[at++] += Math.log(domains.get(k).plane().area(own.x(row), own.y(row)));
      }
    }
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
