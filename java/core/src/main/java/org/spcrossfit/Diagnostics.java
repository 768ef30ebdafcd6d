package org.spcrossfit;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spcrossfit.internal.kfunction.KCurves;
import org.spcrossfit.internal.pipeline.FitChecks;
import org.spcrossfit.internal.pipeline.ImageTable;
import org.spcrossfit.internal.pipeline.ResidualMap;
import org.spcrossfit.internal.pipeline.ScaleTable;
import org.spcrossfit.internal.scales.ScaleFit;

/** Checks of a fit: its K function beside the data's, its residuals, and their power by scale. */
public final class Diagnostics {
  /**
   * The residuals' clustering in one band of scales.
   *
   * @param part the image or the two types that it was measured in; empty if there is only one such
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
      String part,
      String margin,
      double distance,
      double duration,
      double observed,
      double fitted,
      double df,
      Map<String, Double> shares) {}

  /**
   * How one of many images fares.
   *
   * @param observed its events; with controls, those that are not controls
   * @param shifts by coefficient, about how far the estimate would fall without the image's whole
   *     unit; NaN unless the variance is between units
   */
  public record ImageCheck(
      String image, String unit, double observed, double expected, Map<String, Double> shifts) {}

  private final FitChecks checks;

  Diagnostics(FitChecks checks) {
    this.checks = checks;
  }

  /** A row for each image of a fit to many; otherwise none. */
  public List<ImageCheck> images() {
    ImageTable table = checks.images();
    return IntStream.range(0, table == null ? 0 : table.images().size())
        .mapToObj(
            k ->
                new ImageCheck(
                    table.images().get(k),
                    table.units().get(k),
                    table.observed()[k],
                    table.expected()[k],
                    byName(table.shift(), k)))
        .toList();
  }

  private Map<String, Double> byName(double[][] byCoefficient, int position) {
    Map<String, Double> values = new LinkedHashMap<>();
    checks
        .scales()
        .names()
        .forEach(name -> values.put(name, byCoefficient[values.size()][position]));
    return Collections.unmodifiableMap(values);
  }

  private KCurves k() {
    if (checks.k() == null) {
      throw input(
          "K is for one pattern or image that has events, and not for a fit with controls.");
    }
    return checks.k();
  }

  private ResidualMap map() {
    if (checks.map() == null) {
      throw input("This fit is to many images. Choose one with image().");
    }
    return checks.map();
  }

  /** The distances at which K is given. */
  public double[] distances() {
    return k().r().clone();
  }

  /** The inhomogeneous K function of the events. */
  public double[] empiricalK() {
    return k().empirical().clone();
  }

  /** That of the fitted pair correlation. */
  public double[] fittedK() {
    return k().fitted().clone();
  }

  /** That of a Poisson process. */
  public double[] poissonK() {
    return k().poisson().clone();
  }

  /** The bands that the variance rests on. There are none unless the clusters were "auto". */
  public List<Scale> scales() {
    return IntStream.range(0, checks.scales().bands().size()).mapToObj(this::scale).toList();
  }

  private Scale scale(int position) {
    ScaleTable table = checks.scales();
    ScaleFit.Band band = table.bands().get(position);
    return new Scale(
        table.parts().isEmpty() ? "" : table.parts().get(position),
        band.margin().toString(),
        band.distance(),
        band.duration(),
        band.observed(),
        band.fitted(),
        band.df(),
        byName(table.share(), position));
  }

  /** Observed less expected events in each pixel. */
  public Raster residuals() {
    return new Raster(map().grid(), map().residual());
  }

  /** The residuals for unit area, averaged with a Gaussian kernel. */
  public Raster smoothedResiduals() {
    return new Raster(map().grid(), map().smoothed());
  }

  /** That kernel's standard deviation. */
  public double sigma() {
    return map().sigma();
  }
}
