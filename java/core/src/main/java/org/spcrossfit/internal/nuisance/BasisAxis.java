package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.ejml.simple.SimpleMatrix;
import org.spcrossfit.internal.support.Bundle;

/** Basis functions of one variable, few of which are non-zero at any value. */
public interface BasisAxis {
  int size();

  /** How many functions {@link #evaluate} gives; their numbers are distinct. */
  int slots();

  /** Writes the numbers and values of the functions at z, from position {@code at}. */
  void evaluate(double z, int[] columns, double[] values, int at);

  /** The range that the data cover. */
  double[] range();

  Bundle toBundle();

  /** By default no function is penalised. */
  default Spectrum spectrum() {
    return new Spectrum(SimpleMatrix.identity(size()), new double[size()]);
  }

  /**
   * Coordinates in which the roughness penalty is diagonal: a function in each column of {@code
   * vectors}, and its roughness. A penalised axis has the constant 1 first.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Spectrum(SimpleMatrix vectors, double[] roughness) {}

  static BasisAxis fromBundle(Bundle saved) {
    String kind = saved.string("kind");
    return switch (kind) {
      case "spline" -> new SplineAxis(saved.doubles("knots"), saved.flag("cyclic"));
      case "factor" -> new FactorAxis(saved.integer("levels"));
      case "types" -> new TypeAxis(saved.integer("size"));
      case "bins" ->
          new BinAxis(
              saved.number("low"),
              saved.number("high"),
              saved.integer("size"),
              saved.flag("cyclic"));
      default -> throw input("This saved fit is damaged: it has a term of kind %s. Refit.", kind);
    };
  }
}
