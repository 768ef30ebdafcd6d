package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.DummyPattern;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/** Turns patterns on one domain into rows. It clips once, at first use, and is thread-safe. */
public final class Discretiser {
  private final Domain domain;
  private final Options options;
  private final Workers workers;
  private final Lazy<Support> support;
  private final Lazy<ExactScheme> exactScheme;

  private final boolean mayBeEmpty;

  public Discretiser(Domain domain, Options options, Workers workers) {
    this(domain, options, false, workers);
  }

  /** {@code mayBeEmpty} allows a pattern with no events, such as one image among many. */
  public Discretiser(Domain domain, Options options, boolean mayBeEmpty, Workers workers) {
    this.mayBeEmpty = mayBeEmpty;
    this.domain = domain;
    this.options = options;
    this.workers = workers;
    support = Lazy.of(() -> new Support(domain, options.resolution(), workers));
    exactScheme = Lazy.of(() -> new ExactScheme(support.get(), options.timeSteps(), workers));
  }

  /**
   * The exact scheme. When the rows do not depend on the events, {@code sites()} is the same
   * instance on every call.
   *
   * @param margins asks for the margins layout, which is given if there is a period and no layer
   *     varies in both space and time
   */
  public Quadrature exact(Points events, boolean margins) {
    for (Layer layer : domain.layers()) {
      if (layer.isSampled()) {
        throw input(
            "The covariate %s is known only at sample points, but the exact scheme needs it on"
                + " every pixel. Use approx = \"%s\", or interpolate it to a raster.",
            layer.name(), domain.period() == null ? "quadrature" : "logistic");
      }
    }
    boolean separable =
        domain.period() != null
            && domain.layers().stream().noneMatch(l -> l.variesInSpace() && l.variesInTime());
    EventsInCells inCells = place(events);
    return margins && separable
        ? exactScheme.get().margins(inCells)
        : exactScheme.get().full(inCells);
  }

  /** Berman and Turner's scheme, on the user's nodes, the sample points or a lattice. */
  public Quadrature quadrature(Points events) {
    if (domain.period() != null) {
      throw input(
          "approx = \"quadrature\" is for spatial patterns. For events with times, use \"exact\""
              + " or \"logistic\".");
    }
    return new BermanTurner(support.get(), place(events), options, workers).build(events.size());
  }

  /** The logistic scheme with Poisson dummy points if the options say so, else stratified ones. */
  public Quadrature logistic(Points events) {
    EventsInCells inCells = place(events);
    boolean stratified = Chosen.dummies(options) != DummyPattern.POISSON;
    double count = LogisticScheme.count(options, inCells);
    return logistic(inCells, new UniformDummies(support.get(), count, stratified));
  }

  /**
   * The logistic scheme with Poisson dummy points in proportion to {@code mass}.
   *
   * @param exact a result of this discretiser's {@link #exact}, or of {@link #cells} if the pattern
   *     is spatial
   * @param mass weight times the baseline or pilot intensity, on the rows of {@code exact}
   */
  public Quadrature logistic(Points events, Quadrature exact, double[] mass) {
    EventsInCells inCells = place(events);
    double count = LogisticScheme.count(options, inCells);
    return logistic(inCells, new ProportionalDummies(support.get(), (Scheme) exact, mass, count));
  }

  private Quadrature logistic(EventsInCells inCells, Dummies process) {
    return LogisticScheme.build(support.get(), inCells, process, options.seed(), workers);
  }

  /** A row for each event, with the weight 1. Comparing types needs no integral. */
  public Quadrature eventsAlone(Points events) {
    EventsInCells inCells = place(events);
    Points used = inCells.events();
    Timeline timeline = support.get().timeline;
    Rows sites =
        new Rows(
                support.get(),
                inCells.cell(),
                timeline,
                timeline == null ? null : inCells.slices(timeline),
                Rows.Own.of(0, used.x()),
                Rows.Own.of(0, used.y()),
                Rows.Own.of(0, used.t()),
                workers)
            .ofEvents(used.source());
    double[] weight = new double[used.size()];
    Arrays.fill(weight, 1);
    return new Scheme(
        support.get(), sites, false, weight, inCells, Subsets.sequence(0, used.size()));
  }

  /** The cells at one time, with their areas as weights. A spatial domain ignores the time. */
  public Quadrature cells(double time) {
    if (domain.period() != null && Double.isNaN(time)) {
      throw input("The model is for space and time, so a map needs a time.");
    }
    return exactScheme.get().at(time);
  }

  /**
   * Those places at which every layer is defined, in the window or not. Times may be null.
   *
   * @param given layers that need no value there, since the user gave one for each place
   */
  public Sites locate(double[] x, double[] y, double[] t, Set<String> given) {
    return Lookup.locate(support.get(), x, y, t, given, workers);
  }

  /** As given, or as found from the layers. */
  public Window window() {
    return support.get().mosaic.window;
  }

  /** What is lost or suspect in the window and the layers, whatever the events. */
  public List<String> warnings() {
    return support.get().warnings;
  }

  private EventsInCells place(Points events) {
    return EventsInCells.in(support.get(), events, mayBeEmpty, workers);
  }
}
