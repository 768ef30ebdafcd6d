package org.spcrossfit.internal.correlation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.function.DoubleUnaryOperator;

/**
 * A cluster family in spatstat's parameters. With c the correlation at r / scale, g - 1 is c / (κ ×
 * area × scale²) for the Neyman-Scott families and exp(var × c) - 1 for an LGCP.
 */
final class Family {
  static final String LGCP = "LGCP";

  private static final double MOST_NU = 20;
  private static final double NEGLIGIBLE = 1e-6;

  private final String name;
  private final String covariance;
  private final double nu;
  private final double area;
  private final DoubleUnaryOperator correlation;
  private final double width;
  private final double reach;

  private Family(
      String name, String covariance, double nu, double area, DoubleUnaryOperator correlation) {
    this.name = name;
    this.covariance = covariance;
    this.nu = nu;
    this.area = area;
    this.correlation = correlation;
    this.width = Decay.fallsTo(correlation, 0.5, 1);
    this.reach = Decay.fallsTo(x -> x * x * correlation.applyAsDouble(x), NEGLIGIBLE, 1);
  }

  /** {@code covariance} is read only for an LGCP; a NaN {@code nu} means the default. */
  static Family of(String name, String covariance, double nu) {
    double none = Double.NaN;
    return switch (name) {
      case "Thomas" -> new Family(name, "", none, 4 * Math.PI, x -> Math.exp(-x * x / 4));
      case "MatClust" -> new Family(name, "", none, Math.PI, Family::discOverlap);
      case "Cauchy" -> new Family(name, "", none, 8 * Math.PI, Family::cauchy);
      case "VarGamma" -> varGamma(shape(nu, -0.25, -0.5, name));
      case LGCP -> logGaussian(covariance == null ? "exponential" : covariance, nu);
      default ->
          throw input(
              "Unknown clusters \"%s\". Choose one of: Poisson, Thomas, MatClust, Cauchy, VarGamma,"
                  + " LGCP.",
              name);
    };
  }

  private static Family varGamma(double nu) {
    double order = 2 * nu + 1;
    return new Family("VarGamma", "", nu, 4 * Math.PI * order, new Matern(order));
  }

  /** The scales are those of spatstat and RandomFields: exp(-x), exp(-x²) and M(√(2ν) x). */
  private static Family logGaussian(String covariance, double nu) {
    return switch (covariance) {
      case "exponential" ->
          new Family(LGCP, covariance, Double.NaN, 2 * Math.PI, x -> Math.exp(-x));
      case "gaussian" -> new Family(LGCP, covariance, Double.NaN, Math.PI, x -> Math.exp(-x * x));
      case "matern" -> {
        double order = shape(nu, 1, 0, "a Matérn covariance");
        Matern matern = new Matern(order);
        double stretch = Math.sqrt(2 * order);
        yield new Family(
            LGCP, covariance, order, 2 * Math.PI, x -> matern.applyAsDouble(stretch * x));
      }
      default ->
          throw input(
              "Unknown covariance \"%s\". Choose one of: exponential, gaussian, matern.",
              covariance);
    };
  }

  private static double shape(double nu, double standard, double above, String owner) {
    if (Double.isNaN(nu)) {
      return standard;
    }
    if (!(nu > above && nu <= MOST_NU)) {
      throw input(
          "nu must be above %s and at most %s for %s, but is %s.", above, MOST_NU, owner, nu);
    }
    return nu;
  }

  private static double discOverlap(double x) {
    double t = x / 2;
    return t >= 1 ? 0 : 2 / Math.PI * (Math.acos(t) - t * Math.sqrt(1 - t * t));
  }

  private static double cauchy(double x) {
    double base = 1 + x * x / 4;
    return 1 / (base * Math.sqrt(base));
  }

  /** Several times faster than Math.expm1, and good to 13 digits. */
  private static double expm1(double x) {
    return x > 1e-3 ? Math.exp(x) - 1 : x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4)));
  }

  String name() {
    return name;
  }

  /** Empty unless this is an LGCP. */
  String covariance() {
    return covariance;
  }

  /** NaN where the family has no shape. */
  double nu() {
    return nu;
  }

  boolean logGaussian() {
    return name.equals(LGCP);
  }

  /** Where the correlation is one half, at unit scale. */
  double width() {
    return width;
  }

  /** The name of the parameter that sets the height of g. */
  String heightName() {
    return logGaussian() ? "var" : "kappa";
  }

  /**
   * The value of {@link #heightName()} at which g - 1 integrates to {@code strength}. For an LGCP
   * that holds only roughly, which is enough for a fit to work in these terms.
   */
  double height(double strength, double scale) {
    return logGaussian() ? 2 * Math.log1p(strength / (2 * area * scale * scale)) : 1 / strength;
  }

  /** g - 1 as a function of distance. */
  Decay excess(double height, double scale) {
    if (logGaussian()) {
      return new Decay(
          r -> expm1(height * correlation.applyAsDouble(r / scale)),
          width * scale / (1 + height / 2),
          reach * scale);
    }
    double peak = 1 / (height * area * scale * scale);
    return new Decay(
        r -> peak * correlation.applyAsDouble(r / scale), width * scale, reach * scale);
  }
}
