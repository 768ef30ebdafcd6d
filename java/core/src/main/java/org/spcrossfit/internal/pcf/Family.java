package org.spcrossfit.internal.pcf;

import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.choice.FieldCorrelation;
import org.spcrossfit.internal.support.Chosen;

/**
 * A cluster family in spatstat's parameters. With c the correlation at r / scale, g - 1 is c / (κ ×
 * area × scale²) for the Neyman-Scott families and exp(var × c) - 1 for an LGCP.
 */
public final class Family {
  private static final double NEGLIGIBLE = 1e-6;

  private final FamilyName name;
  private final FieldCorrelation covariance;
  private final FamilyShape shape;
  private final double width;
  private final double reach;

  private Family(FamilyName name, FieldCorrelation covariance, double nu) {
    this.name = name;
    this.covariance = covariance;
    this.shape = FamilyShape.of(name, covariance, nu);
    this.width = Decay.fallsTo(shape::correlation, 0.5, 1);
    this.reach = Decay.fallsTo(x -> x * x * shape.correlation(x), NEGLIGIBLE, 1);
  }

  /** Only an LGCP reads {@code covariance}. Null there, or a NaN {@code nu}, means the default. */
  public static Family of(FamilyName name, String covariance, double nu) {
    FieldCorrelation field =
        name == FamilyName.LGCP && covariance != null
            ? Chosen.of("covariance", FieldCorrelation.values(), covariance)
            : FieldCorrelation.EXPONENTIAL;
    return new Family(name, field, nu);
  }

  FamilyShape shape() {
    return shape;
  }

  /** Several times faster than Math.expm1, and good to 13 digits. */
  private static double expm1(double x) {
    return x > 1e-3 ? Math.exp(x) - 1 : x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4)));
  }

  String name() {
    return name.label();
  }

  /** Empty unless this is an LGCP. */
  String covariance() {
    return logGaussian() ? covariance.label() : "";
  }

  /** NaN where the family has no shape. */
  double nu() {
    return shape.nu();
  }

  public boolean logGaussian() {
    return name == FamilyName.LGCP;
  }

  /** Where the correlation is one half, at unit scale. */
  public double width() {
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
  public double height(double strength, double scale) {
    return logGaussian()
        ? 2 * Math.log1p(strength / (2 * shape.area() * scale * scale))
        : 1 / strength;
  }

  /** g - 1 as a function of distance. */
  public Decay excess(double height, double scale) {
    if (logGaussian()) {
      return new Decay(
          r -> expm1(height * shape.correlation(r / scale)),
          width * scale / (1 + height / 2),
          reach * scale);
    }
    double peak = 1 / (height * shape.area() * scale * scale);
    return new Decay(r -> peak * shape.correlation(r / scale), width * scale, reach * scale);
  }
}
