package org.spcrossfit;

import java.util.Collections;
import java.util.Map;
import org.spcrossfit.api.PairCorrelation;
import org.spcrossfit.internal.pcf.ClusterFit;

/**
 * A kind of clustering, with spatstat's parameters. It is what a fit finds, what a {@link
 * Simulation} draws from, and a known pair correlation for {@code Options.pcf}.
 */
public final class Clusters implements PairCorrelation {
  final ClusterFit fit;

  Clusters(ClusterFit fit) {
    this.fit = fit;
  }

  /** No clustering. */
  public static Clusters poisson() {
    return of("Poisson", Map.of());
  }

  /**
   * Parents of intensity {@code kappa}, with Gaussian offspring of standard deviation {@code
   * scale}.
   */
  public static Clusters thomas(double kappa, double scale) {
    return of("Thomas", Map.of("kappa", kappa, "scale", scale));
  }

  /** A log-Gaussian Cox process whose field has the covariance {@code variance} exp(-r / scale). */
  public static Clusters lgcp(double variance, double scale) {
    return of("LGCP", Map.of("var", variance, "scale", scale));
  }

  /**
   * Any family of {@code Options.clusters}, with its parameters named as in {@link #parameters()}.
   */
  public static Clusters of(String family, Map<String, Double> parameters) {
    return of(family, parameters, "exponential");
  }

  /** The same with an LGCP's correlation function: exponential, gaussian or matern. */
  public static Clusters of(String family, Map<String, Double> parameters, String covariance) {
    return new Clusters(ClusterFit.of(family, parameters, covariance));
  }

  /** "Poisson", "known" or the name of a family. */
  public String family() {
    return fit.family();
  }

  /** The parameters, such as {@code kappa}, {@code scale}, {@code var} and {@code nu}. */
  public Map<String, Double> parameters() {
    return Collections.unmodifiableMap(fit.parameters());
  }

  @Override
  public double at(double distance, double lag) {
    return fit.g(distance, lag);
  }

  /** The K function. */
  public double k(double distance) {
    return fit.k(distance);
  }

  @Override
  public String toString() {
    return fit.description();
  }
}
