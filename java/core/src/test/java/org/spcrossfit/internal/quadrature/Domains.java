package org.spcrossfit.internal.quadrature;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.Windows;
import org.spcrossfit.internal.support.Workers;

/** Shorthand for the tests of this package. */
final class Domains {
  static final Window SQUARE = Windows.box(0, 0, 1, 1);

  private Domains() {}

  /** A raster on the unit square, x fastest and south first. */
  static Layer raster(String name, int nx, int ny, double[] breaks, int... missing) {
    return Layer.raster(
        name, new double[] {0, 0, 1.0 / nx, 1.0 / ny}, nx, ny, false, breaks, missing);
  }

  static Domain spatial(Window window, Layer... layers) {
    return new Domain(window, null, List.of(layers), false, false, null);
  }

  static Domain timed(double end, boolean continuous, Layer... layers) {
    return new Domain(SQUARE, new Period(0, end), List.of(layers), continuous, continuous, null);
  }

  static Discretiser on(Domain domain) {
    return on(domain, Options.defaults());
  }

  static Discretiser on(Domain domain, Options options) {
    return new Discretiser(domain, options, new Workers(options.threads()));
  }

  static double integral(Quadrature scheme, IntToDoubleFunction atRow) {
    return IntStream.range(0, scheme.rows())
        .mapToDouble(row -> scheme.weight()[row] * atRow.applyAsDouble(row))
        .sum();
  }

  static int[] atEvents(Quadrature scheme, int layer) {
    return Subsets.of(scheme.sites().index(layer), scheme.eventRow());
  }
}
