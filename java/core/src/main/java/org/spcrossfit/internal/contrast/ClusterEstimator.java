package org.spcrossfit.internal.contrast;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.kfunction.EmpiricalK;
import org.spcrossfit.internal.kfunction.KCurves;
import org.spcrossfit.internal.kfunction.PairExcess;
import org.spcrossfit.internal.kfunction.Radii;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pcf.ClusterFit.FitNotes;
import org.spcrossfit.internal.pcf.Family;
import org.spcrossfit.internal.pcf.KnownTable;
import org.spcrossfit.internal.pcf.PcfProduct;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Workers;

/**
 * Finds the pair correlation of a pattern whose intensity has been fitted. Throughout, {@code mass}
 * is each row's weight times the fitted intensity, and {@code eventIntensity} is one replicate's
 * fitted intensity at each event.
 */
public final class ClusterEstimator {
  private static final List<Family> AUTOMATIC =
      Stream.of(FamilyName.THOMAS, FamilyName.CAUCHY, FamilyName.LGCP)
          .map(n -> Family.of(n, null, Double.NaN))
          .toList();
  private static final int FEW_EVENTS = 30;
  private static final int FEW_CLUSTERS = 4;
  private static final String TREND =
      " If that is a trend that the formula lacks, add a term for it, such as s(x, y).";
  private static final int SPATSTAT_NEIGHBOURS = 1000;

  private ClusterEstimator() {}

  /** The known pair correlation of the options if there is one, and otherwise an estimate. */
  public static ClusterFit estimate(
      Quadrature quadrature,
      double[] mass,
      double[] eventIntensity,
      Options options,
      Workers workers) {
    if (options.pcf() != null) {
      double duration = quadrature.period() == null ? 0 : quadrature.period().length();
      return ClusterFit.known(KnownTable.of(options.pcf(), diameter(quadrature), duration));
    }
    FamilyName named = Chosen.family(options);
    if (named == FamilyName.POISSON) {
      return ClusterFit.poisson(FitNotes.NONE);
    }
    boolean automatic = named == null;
    List<Family> families =
        automatic ? AUTOMATIC : List.of(Family.of(named, options.covariance(), options.nu()));
    double rmax = rmax(quadrature, options);
    EmpiricalK pilot = EmpiricalK.residual(quadrature, mass, eventIntensity, 0, rmax, workers);
    boolean evident = PairExcess.found(pilot);
    List<String> notes = new ArrayList<>();
    if (quadrature.events().size() < FEW_EVENTS) {
      notes.add("So few events say little about clustering, so the intervals are rough.");
    }
    if (automatic && !evident) {
      return noClusters("", notes);
    }
    EmpiricalK data = refined(pilot, quadrature, mass, eventIntensity, options, workers);
    FamilyFit best =
        workers
            .map(
                families.size(),
                f -> FamilyFit.of(data, families.get(f), options.pcfCorrection(), workers))
            .stream()
            .min(Comparator.comparingDouble(FamilyFit::value))
            .orElseThrow();
    if (best.components().isEmpty()) {
      return noClusters(automatic ? "" : options.clusters(), notes);
    }
    if (!evident) {
      notes.add("The pattern shows no clear clustering, so the cluster parameters mean little.");
    }
    if (automatic) {
      return ClusterFit.fitted(
          best.components(), List.of(), new FitNotes("as a description only", notes, List.of()));
    }
    List<String> warnings = new ArrayList<>();
    if (evident && best.meanExcess() > 1.0 / FEW_CLUSTERS) {
      warnings.add(
          "The events form only a few clusters, or one, so the intervals are wide and rough."
              + TREND);
    } else if (best.widest()) {
      notes.add("The fitted clusters are as wide as the window allows." + TREND);
    }
    return ClusterFit.fitted(
        best.components(),
        options.pcfCorrection() ? best.variants() : List.of(),
        new FitNotes("", notes, warnings));
  }

  private static ClusterFit noClusters(String asked, List<String> notes) {
    if (asked.isEmpty()) {
      return ClusterFit.poisson(
          new FitNotes(
              "as a description only: no family of clusters stands out", notes, List.of()));
    }
    notes.add(
        "No "
            + asked
            + " model fits better than a Poisson process: the pattern shows no clustering, and may"
            + " be regular. The standard errors are Poisson ones.");
    return ClusterFit.poisson(new FitNotes("in place of " + asked, notes, List.of()));
  }

  /** The estimate of K beside the fit's. What the fitted mean hides is put back in the estimate. */
  public static KCurves compare(
      Quadrature quadrature,
      double[] mass,
      double[] eventIntensity,
      ClusterFit fit,
      Options options,
      Workers workers) {
    double rmax = rmax(quadrature, options);
    EmpiricalK pilot = EmpiricalK.residual(quadrature, mass, eventIntensity, 0, rmax, workers);
    EmpiricalK data = refined(pilot, quadrature, mass, eventIntensity, options, workers);
    double[] excess = new double[data.lastRing() + 1];
    for (PcfProduct term : fit.terms()) {
      double inTime =
          quadrature.period() == null
              ? term.time().at(0)
              : term.time().sliceMeans(quadrature.period().length(), 0)[0];
      for (int k = 1; k < excess.length; k++) {
        excess[k] += inTime * term.space().ring(rmax * Radii.at(k - 1), rmax * Radii.at(k));
      }
    }
    double hidden = options.pcfCorrection() ? data.meanOverPairs(excess) / data.replicates() : 0;
    double[] fitted = Radii.cumulative(excess);
    double[] r = new double[fitted.length];
    double[] empirical = new double[fitted.length];
    double[] poisson = new double[fitted.length];
    for (int k = 0; k < fitted.length; k++) {
      r[k] = rmax * Radii.at(k);
      empirical[k] = data.k(0)[k] * (rmax * rmax + hidden);
      poisson[k] = Math.PI * r[k] * r[k];
      fitted[k] += poisson[k];
    }
    return new KCurves(r, empirical, fitted, poisson);
  }

  /** The estimate that families are fitted to. Weak crowding hardly changes the pilot's weights. */
  private static EmpiricalK refined(
      EmpiricalK pilot,
      Quadrature quadrature,
      double[] mass,
      double[] intensity,
      Options options,
      Workers workers) {
    if (classical(quadrature, options)) {
      return EmpiricalK.classical(quadrature, mass, intensity, pilot.unit(), workers);
    }
    return quadrature.period() != null || pilot.crowding() < 1
        ? pilot
        : EmpiricalK.residual(quadrature, mass, intensity, pilot.crowding(), pilot.unit(), workers);
  }

  private static boolean classical(Quadrature quadrature, Options options) {
    return !options.pcfCorrection() && quadrature.period() == null;
  }

  private static double rmax(Quadrature quadrature, Options options) {
    double[] box = quadrature.window().box();
    if (!Double.isNaN(options.rmax())) {
      double across = Math.hypot(box[2] - box[0], box[3] - box[1]);
      if (options.rmax() > across || options.rmax() < 1e-6 * across) {
        throw input(
            "rmax is %.4g, but the window is %.4g across. Give it in the unit of the coordinates;"
                + " a quarter of the shorter side is usual.",
            options.rmax(), across);
      }
      return options.rmax();
    }
    double quarter = Math.min(box[2] - box[0], box[3] - box[1]) / 4;
    double intensity =
        quadrature.events().size() / quadrature.measure() / quadrature.events().replicates();
    return classical(quadrature, options)
        ? Math.min(quarter, Math.sqrt(SPATSTAT_NEIGHBOURS / (Math.PI * intensity)))
        : quarter;
  }

  private static double diameter(Quadrature quadrature) {
    Grid grid = quadrature.grid();
    return Math.hypot(grid.nx() * grid.dx(), grid.ny() * grid.dy());
  }
}
