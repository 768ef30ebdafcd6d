package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.GeneralLink;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.model.LogLinearLink;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.RowIntensity;
import org.spcrossfit.internal.nuisance.Basis;
import org.spcrossfit.internal.nuisance.RateCorrection;
import org.spcrossfit.internal.nuisance.SmoothTerm;
import org.spcrossfit.internal.nuisance.Variables;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.scales.ScaleFit;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * What predicts a fitted intensity at any place. Users save its bundle inside their fits, so a
 * change to that form needs a new {@link #FORMAT} and a migration in {@link #fromBundle}.
 *
 * @param theta for covariates less their {@code centres}
 * @param coefficients those of the terms' basis functions
 * @param smoothing the log smoothing parameters or the bandwidths
 * @param correction a machine-learning learner's addition to η, or null
 * @param scales what the variance rests on; null if that is {@code clusters}, as always in format 1
 * @param scaleShare by coefficient and band, the share of its variance; null without scales
 * @param df the degrees of freedom for bands that rest on {@code clusters}
 * @param resolution that to which the fit refined its grid, or 0 if it did not
 * @param approx the scheme that was used; null in format 1, where it is always the options' own
 * @param types those that were compared, with the controls first; otherwise empty
 * @param images null unless there were many
 */
@SuppressWarnings("ArrayRecordComponent")
public record FittedModel(
    List<String> names,
    double[] theta,
    double[] centres,
    List<SmoothTerm> terms,
    double[] coefficients,
    double[] smoothing,
    RateCorrection correction,
    ClusterFit clusters,
    ScaleFit scales,
    double[][] scaleShare,
    double df,
    int resolution,
    String approx,
    List<String> types,
    ImageTable images,
    int format) {
  static final int FORMAT = 2;

  /** Format 1 took coordinates as they were, and put each site at the centre of its rectangle. */
  public boolean isFirstFormat() {
    return format == 1;
  }

  /** The learner that a wrapper must store beside the bundle, or null. */
  public Regressor.Fitted regression() {
    return correction == null ? null : correction.regression();
  }

  RowIntensity intensity(Design design, Options options) {
    Link link =
        GeneralLink.wanted(options)
            ? new GeneralLink(design, options)
            : new LogLinearLink(design.targets(), design.intercept() && terms.isEmpty(), centres);
    RowIntensity intensity = RowIntensity.of(design, link, types);
    if (!intensity.link().names().equals(names)) {
      throw input(
          "The formula now gives the columns %s, but the fit has %s. Use covariates of the same"
              + " kinds and levels as in the fit.",
          intensity.link().names(), names);
    }
    return intensity;
  }

  /**
   * One replicate's intensity on a design's rows; where types are compared, each type's chance on
   * each.
   */
  double[] lambda(Design design, Options options, Workers workers) {
    RowIntensity intensity = intensity(design, options);
    Variables variables = new Variables(design, intensity.link().types());
    return intensity.values(
        theta,
        level(new Basis(terms, variables, intensity.rows(), workers), coefficients, variables),
        workers);
  }

  /** η for some coefficients, with any correction by the user's learner. */
  NuisanceCurve level(Basis basis, double[] ofBasis, Variables variables) {
    double[] added = correction == null ? null : correction.at(variables.features());
    return block -> {
      basis.times(ofBasis, block, block.eta);
      for (int i = 0; added != null && i < block.size; i++) {
        block.eta[i] += added[block.from + i];
      }
    };
  }

  /** The intensity on a design's rows; where types are compared, that of one over the controls'. */
  double[] rate(Design design, int type, Options options, Workers workers) {
    double[] lambda = lambda(design, options, workers);
    int each = types.size();
    return each == 0
        ? lambda
        : IntStream.range(0, design.rows())
            .mapToDouble(row -> lambda[row * each + type] / lambda[row * each])
            .toArray();
  }

  /** The coefficients with a constant added to η. The first term's functions sum to 1. */
  static double[] shifted(double[] coefficients, List<SmoothTerm> terms, double shift, int length) {
    double[] shifted = Arrays.copyOf(coefficients, length);
    for (int i = 0; i < terms.get(0).size(); i++) {
      shifted[i] += shift;
    }
    return shifted;
  }

  public Bundle toBundle() {
    Bundle saved =
        new Bundle()
            .putInts("version", FORMAT)
            .putInts("resolution", resolution)
            .putStrings("names", names)
            .put("theta", theta)
            .put("centres", centres)
            .put("df", df)
            .putInts("term_count", terms.size())
            .put("coefficients", coefficients)
            .put("smoothing", smoothing)
            .putAll("clusters", clusters.toBundle());
    for (int t = 0; t < terms.size(); t++) {
      saved.putAll("terms/" + t, terms.get(t).toBundle());
    }
    if (approx != null) {
      saved.putStrings("approx", approx);
    }
    if (!types.isEmpty()) {
      saved.putStrings("types", types);
    }
    if (images != null) {
      saved.putAll("images", images.toBundle());
    }
    if (scales != null) {
      saved
          .putAll("scales", scales.toBundle())
          .put("scale_share", FitResult.flatten(List.of(scaleShare)));
    }
    return correction == null
        ? saved
        : saved.put("correction", correction.shift(), correction.weight());
  }

  /** {@code regression} is the stored learner, which only a machine-learning fit needs. */
  public static FittedModel fromBundle(Bundle saved, Regressor.Fitted regression) {
    if (saved.integer("version") > FORMAT) {
      throw input(
          "This fit has format %d, and this release reads up to format %d. Upgrade spcrossfit.",
          saved.integer("version"), FORMAT);
    }
    List<SmoothTerm> terms = new ArrayList<>();
    for (int t = 0; t < saved.integer("term_count"); t++) {
      terms.add(SmoothTerm.fromBundle(saved.under("terms/" + t)));
    }
    double[] calibration = saved.has("correction") ? saved.doubles("correction") : null;
    boolean byScale = saved.has("scale_share");
    return new FittedModel(
        saved.strings("names"),
        saved.doubles("theta"),
        saved.doubles("centres"),
        terms,
        terms.isEmpty() ? new double[0] : saved.doubles("coefficients"),
        saved.has("smoothing") ? saved.doubles("smoothing") : new double[0],
        calibration == null ? null : new RateCorrection(regression, calibration[0], calibration[1]),
        ClusterFit.fromBundle(saved.under("clusters")),
        byScale ? ScaleFit.fromBundle(saved.under("scales")) : null,
        byScale ? Products.rows(saved.doubles("scale_share"), saved.strings("names").size()) : null,
        saved.number("df"),
        saved.has("resolution") ? saved.integer("resolution") : 0,
        saved.has("approx") ? saved.string("approx") : null,
        saved.has("types") ? saved.strings("types") : List.of(),
        saved.has("images/image")
            ? ImageTable.fromBundle(saved.under("images"), saved.strings("names").size())
            : null,
        saved.integer("version"));
  }
}
