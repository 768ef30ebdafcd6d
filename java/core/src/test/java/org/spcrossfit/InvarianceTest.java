package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.spcrossfit.SmallData.NUISANCE;
import static org.spcrossfit.SmallData.SQUARE;
import static org.spcrossfit.SmallData.TARGET;
import static org.spcrossfit.SmallData.affine;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;

/** A change of unit, origin or thread count changes a fit only as the algebra says. */
class InvarianceTest {
  private static final Options OPTIONS = Options.defaults().seed(1);
  private static final Frame PLAIN = new Frame(0, 1);

  /** A clustered pattern, so that the fitted pair correlation is tested too. */
  private static final Events CLUSTERED =
      Simulation.of(
              SQUARE,
              PLAIN.raster(
                  Arrays.stream(TARGET.values()).map(v -> 600 * Math.exp(v / 2)).toArray()))
          .clusters(Clusters.thomas(60, 0.03))
          .draw(1, 0);

  /** The unit square moved to {@code origin} and stretched to the side {@code unit}. */
  private record Frame(double origin, double unit) {
    Raster raster(double[] values) {
      return Raster.of(origin, origin, unit / 40, unit / 40, 40, 40, values);
    }

    Model empty() {
      double[] x = affine(new double[] {0, 1, 1, 0.4, 0}, origin, unit);
      double[] y = affine(new double[] {0, 0, 1, 1, 0.75}, origin, unit);
      return Model.in(Region.polygon(x, y)).options(OPTIONS);
    }

    Model model(double[] target, double[] nuisance) {
      return empty()
          .target(Covariate.raster("target", raster(target)))
          .smooth(Covariate.raster("nuisance", raster(nuisance)));
    }

    Fit fit(Model model) {
      return model.fit(
          Events.of(affine(CLUSTERED.x(), origin, unit), affine(CLUSTERED.y(), origin, unit)));
    }

    Fit fit(Options options) {
      return fit(model(TARGET.values(), NUISANCE.values()).options(options));
    }
  }

  /** To a ten-thousandth of a standard error, far inside anything that a summary shows. */
  private static void assertScaled(Fit expected, Fit actual, String name, double unit) {
    double tolerance = 1e-4 * expected.se(name);
    assertEquals(expected.coef(name), unit * actual.coef(name), tolerance);
    assertEquals(expected.se(name), Math.abs(unit) * actual.se(name), tolerance);
  }

  @Property(tries = 6, seed = "1", shrinking = ShrinkingMode.OFF)
  void coordinatesMayHaveAnyUnitAndOrigin(
      @ForAll @IntRange(min = -1, max = 5) int power,
      @ForAll @IntRange(min = -5_000_000, max = 5_000_000) int origin) {
    Frame frame = new Frame(origin, 3.048 * Math.pow(10, power));
    assertScaled(PLAIN.fit(OPTIONS), frame.fit(OPTIONS), "target", 1);
  }

  @Property(tries = 6, seed = "2", shrinking = ShrinkingMode.OFF)
  void covariatesMayHaveAnyUnitAndOrigin(
      @ForAll @IntRange(min = -6, max = 6) int power,
      @ForAll @IntRange(min = -10_000, max = 10_000) int shift,
      @ForAll boolean reversed) {
    double unit = (reversed ? -1.7 : 1.7) * Math.pow(10, power);
    Model model =
        PLAIN.model(
            affine(TARGET.values(), shift * unit, unit),
            affine(NUISANCE.values(), shift / Math.abs(unit), 1 / Math.abs(unit)));
    assertScaled(PLAIN.fit(OPTIONS), PLAIN.fit(model), "target", unit);
  }

  @Test
  void utmCoordinatesMayBeTerms() {
    Frame utm = new Frame(5e6, 1000);
    Fit near = PLAIN.fit(PLAIN.empty().target(Covariate.x()).target(Covariate.y()));
    Fit far = utm.fit(utm.empty().target(Covariate.x()).target(Covariate.y()));
    assertScaled(near, far, "x", 1000);
    assertScaled(near, far, "y", 1000);
    assertScaled(smoothInSpace(PLAIN), smoothInSpace(utm), "target", 1);
  }

  private static Fit smoothInSpace(Frame frame) {
    return frame.fit(
        frame
            .empty()
            .target(Covariate.raster("target", frame.raster(TARGET.values())))
            .smooth(4, Covariate.x(), Covariate.y())
            .options(OPTIONS.resolution(40)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dirichlet", "counting", "logistic", "kernel", "ql"})
  void everyMethodKeepsTheInvariances(String variant) {
    Options options =
        switch (variant) {
          case "logistic" -> OPTIONS.approx(variant).dummyCount(20_000);
          case "kernel" -> OPTIONS.learner(Learner.kernel());
          case "ql" -> OPTIONS.method(variant);
          default -> OPTIONS.approx("quadrature").tiles(variant).dummyCount(1500);
        };
    Fit one = PLAIN.fit(options.threads(1));
    Fit three = PLAIN.fit(options.threads(3));
    assertArrayEquals(one.coef(), three.coef());
    assertArrayEquals(one.vcov(), three.vcov());
    assertScaled(one, new Frame(5e6, 1000).fit(options), "target", 1);
  }

  @Property(tries = 3, seed = "3", shrinking = ShrinkingMode.OFF)
  void threadsChangeNoDigit(@ForAll long seed, @ForAll @IntRange(min = 2, max = 8) int threads) {
    // The fine grid has enough rows to be shared among the threads.
    Model model = PLAIN.model(TARGET.values(), NUISANCE.values()).target(Covariate.x());
    Fit one = PLAIN.fit(model.options(OPTIONS.seed(seed).threads(1)));
    Fit many = PLAIN.fit(model.options(OPTIONS.seed(seed).threads(threads)));
    assertArrayEquals(one.coef(), many.coef());
    assertArrayEquals(one.vcov(), many.vcov());
  }
}
