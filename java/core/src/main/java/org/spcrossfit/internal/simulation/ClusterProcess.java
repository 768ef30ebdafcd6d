package org.spcrossfit.internal.simulation;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.support.Workers;

/**
 * A Neyman-Scott process with a given mean intensity. It is exact on any window, however heavy the
 * kernel's tail: parents anywhere in the plane count, yet only those with an event are made.
 *
 * <p>Give every event a uniform mark, and let a cluster's lowest mark stand for it. Draw candidates
 * from the Poisson process of the same intensity, each with a mark, and a parent one displacement
 * away. By the Slivnyak-Mecke theorem that parent's other events are an ordinary cluster, so the
 * candidate stands for a cluster exactly when none of them has a lower mark.
 *
 * <p>In time, parents appear at the rate κ / (2 duration) and their events follow after exponential
 * delays, which multiplies g - 1 by exp(-lag / duration). With n kinds of cluster, each has 1/n of
 * the intensity and κ / n², so that their g - 1 add.
 */
final class ClusterProcess implements PointProcess {
  private final MeanIntensity intensity;
  private final List<ClusterFit> kinds;
  private final PoissonProcess candidates;
  private final double peak;
  private final Workers workers;

  ClusterProcess(MeanIntensity intensity, ClusterFit clusters, Workers workers) {
    this.intensity = intensity;
    this.kinds = clusters.components();
    this.candidates = new PoissonProcess(intensity, intensity.grid(), workers);
    this.peak = Arrays.stream(intensity.peaks()).max().orElse(0);
    this.workers = workers;
  }

  @Override
  public void draw(UniformRandomProvider random, Sink sink) {
    List<Brood> broods = kinds.stream().map(kind -> new Brood(kind, random, sink)).toList();
    candidates.draw(random, (x, y, t) -> broods.get(random.nextInt(broods.size())).grow(x, y, t));
  }

  /** Grows the clusters of one kind in one draw, one after another. */
  private final class Brood {
    private final UniformRandomProvider random;
    private final Sink sink;
    private final ContinuousSampler distance;
    private final ContinuousSampler exponential;
    private final Period period = intensity.period();
    private final double[] box = intensity.window().box();
    private final double duration;

    /** A cluster's expected size for each unit of exposure, if the intensity were at its peak. */
    private final double size;

    private double parentX;
    private double parentY;

    /** Offspring are proposed only within {@code spread} of this direction. */
    private double bearing;

    private double spread;

    /** When the parent's events can start within the period. */
    private double onset;

    Brood(ClusterFit kind, UniformRandomProvider random, Sink sink) {
      this.random = random;
      this.sink = sink;
      distance = kind.offspring(random);
      exponential = ZigguratSampler.Exponential.of(random);
      duration = kind.parameters().getOrDefault("duration", Double.POSITIVE_INFINITY);
      size = peak * kinds.size() / kind.parameters().get("kappa");
    }

    void grow(double x, double y, double t) {
      double r = distance.sample();
      double angle = random.nextDouble(2 * Math.PI);
      parentX = x + r * Math.cos(angle);
      parentY = y + r * Math.sin(angle);
      double proposals = size * exposure(t) * aim();
      // Proposals come in the order of their marks, which run from 0 to `proposals`.
      double own = random.nextDouble() * proposals;
      double mark = exponential.sample();
      for (; mark < own; mark += exponential.sample()) {
        if (propose((sx, sy, st) -> {})) {
          return;
        }
      }
      sink.accept(x, y, t);
      for (; mark < proposals; mark += exponential.sample()) {
        propose(sink);
      }
    }

    /** Finds the directions in which offspring can meet the window; returns their share. */
    private double aim() {
      double east = (box[0] + box[2]) / 2 - parentX;
      double north = (box[1] + box[3]) / 2 - parentY;
      double width = box[2] - box[0];
      double height = box[3] - box[1];
      double sine =
          Math.sqrt((width * width + height * height) / (east * east + north * north)) / 2;
      bearing = sine < 1 ? Math.atan2(north, east) : 0;
      spread = sine < 1 ? Math.asin(sine) : Math.PI;
      return spread / Math.PI;
    }

    /** Draws the parent's time for an event at {@code t}; returns its weight within the period. */
    private double exposure(double t) {
      if (period == null) {
        return 1;
      }
      if (Double.isInfinite(duration)) {
        return period.length();
      }
      double born = t - duration * exponential.sample();
      onset = Math.max(born, period.start());
      return 2 * duration * Math.exp((born - onset) / duration) * shareBeforeEnd();
    }

    private double shareBeforeEnd() {
      return -Math.expm1((onset - period.end()) / duration);
    }

    /** Whether a proposed offspring survives thinning; if so it goes to {@code survivors}. */
    private boolean propose(Sink survivors) {
      workers.checkpoint();
      double r = distance.sample();
      double angle = bearing + spread * (2 * random.nextDouble() - 1);
      double x = parentX + r * Math.cos(angle);
      double y = parentY + r * Math.sin(angle);
      double t = period == null ? Double.NaN : time(random.nextDouble());
      boolean survives = intensity.exceeds(random.nextDouble() * peak, x, y, t);
      if (survives) {
        survivors.accept(x, y, t);
      }
      return survives;
    }

    private double time(double quantile) {
      return Double.isInfinite(duration)
          ? period.start() + quantile * period.length()
          : onset - duration * Math.log1p(-quantile * shareBeforeEnd());
    }
  }
}
