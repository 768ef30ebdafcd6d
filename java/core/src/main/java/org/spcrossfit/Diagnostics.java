package org.spcrossfit;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spcrossfit.internal.pipeline.FitQuestions;
import org.spcrossfit.internal.pipeline.ScaleTable;
import org.spcrossfit.internal.scales.ScaleFit;

/** Checks of a fit: its K function beside the data's, its residuals, and their power by scale. */
public final class Diagnostics {
  /**
   * The residuals' clustering in one band of scales.
   *
   * @param margin "space" for residuals summed over time, "time" for those summed over space, or
   *     "both"
   * @param distance the length of one wave of the band; NaN in the time margin
   * @param duration the same in time; NaN in the space margin
   * @param observed the residuals' power, where independent events would give 1
   * @param fitted the power that the variance assumes
   * @param df the band's degrees of freedom
   * @param shares by coefficient, the share of its variance that clustering in this band causes
   */
  public record Scale(
      String margin,
      double distance,
      double duration,
      double observed,
      double fitted,
      double df,
      Map<String, Double> shares) {}

  private final FitQuestions.FitChecks checks;

  Diagnostics(FitQuestions.FitChecks checks) {
    this.checks = checks;
  }

  /** The distances at which K is given. */
  public double[] distances() {
    return checks.k().r().clone();
  }

  /** The inhomogeneous K function of the events. */
  public double[] empiricalK() {
    return checks.k().empirical().clone();
  }

  /** That of the fitted pair correlation. */
  public double[] fittedK() {
    return checks.k().fitted().clone();
  }

  /** That of a Poisson process. */
  public double[] poissonK() {
    return checks.k().poisson().clone();
  }

  /** The bands that the variance rests on. There are none unless the clusters were "auto". */
  public List<Scale> scales() {
    return IntStream.range(0, checks.scales().bands().size()).mapToObj(this::scale).toList();
  }

  private Scale scale(int position) {
    ScaleTable table = checks.scales();
    ScaleFit.Band band = table.bands().get(position);
    Map<String, Double> shares = new LinkedHashMap<>();
    for (int j = 0; j < table.names().size(); j++) {
      shares.put(table.names().get(j), table.share()[j][position]);
    }
    return new Scale(
        band.margin().toString(),
        band.distance(),
        band.duration(),
        band.observed(),
        band.fitted(),
        band.df(),
        Collections.unmodifiableMap(shares));
  }

  /** Observed less expected events in each pixel. */
  public Raster residuals() {
    return new Raster(checks.grid(), checks.residual());
  }

  /** The residuals for unit area, averaged with a Gaussian kernel. */
  public Raster smoothedResiduals() {
    return new Raster(checks.grid(), checks.smoothed());
  }

  /** That kernel's standard deviation. */
  public double sigma() {
    return checks.sigma();
  }
}
