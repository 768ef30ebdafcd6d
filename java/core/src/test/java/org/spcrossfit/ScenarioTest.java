package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;

/** Predictions under other covariates, and dates, through the Java API. */
class ScenarioTest {
  private static final Region SQUARE = Region.box(0, 0, 1, 1);
  private static final Events EVENTS = Simulation.of(SQUARE, halves(200, 600)).draw(1, 0);
  private static final Covariate A = Covariate.raster("a", halves(1, 2));
  private static final Model MODEL =
      Model.in(SQUARE).options(Options.defaults().clusters("Poisson"));

  private static Raster halves(double west, double east) {
    return Raster.of(0, 0, 0.5, 1, 2, 1, new double[] {west, east});
  }

  @Test
  void aReplacementReachesTheTermsThatWereMadeFromIt() {
    Fit fit = MODEL.target(A.map("log(a)", Math::log)).fit(EVENTS);
    Events west = Events.of(new double[] {0.1}, new double[] {0.5});
    double expected = fit.predict(west)[0] * Math.pow(5, fit.coef("log(a)"));
    assertEquals(
        expected, fit.under(Covariate.raster("a", halves(5, 2))).predict(west)[0], 1e-9 * expected);
    assertEquals(expected, fit.predict(west, Map.of("a", new double[] {5}))[0], 1e-9 * expected);
    assertTrue(
        assertThrows(SpcrossfitException.class, () -> fit.under(Covariate.x()))
            .getMessage()
            .endsWith(": x."));
    assertTrue(
        assertThrows(SpcrossfitException.class, () -> fit.under(A.asFactor(List.of("p", "q", "r"))))
            .getMessage()
            .contains("was numeric"));
  }

  @Test
  void levelsAreMatchedByName() {
    Fit fit =
        MODEL
            .target(Covariate.raster("soil", halves(0, 1)).asFactor(List.of("clay", "sand")))
            .fit(EVENTS);
    Fit swapped =
        fit.under(Covariate.raster("soil", halves(0, 1)).asFactor(List.of("sand", "clay")));
    assertEquals(fit.predict().at(0.9, 0.5), swapped.predict().at(0.1, 0.5), 1e-9);
  }

  @Test
  void termsWithinAnInteractionAreNotDropped() {
    Covariate y = Covariate.y();
    assertEquals(
        Set.of("a:y"), MODEL.target(A).target(y).interaction(A, y).fit(EVENTS).drop1().keySet());
  }

  @Test
  void theHourIsLocal() {
    ZonedDateTime start = LocalDate.of(2021, 6, 1).atStartOfDay(ZoneId.of("Asia/Kolkata"));
    List<ZonedDateTime> times =
        IntStream.range(0, EVENTS.size())
            .mapToObj(i -> start.plusDays(i % 30).plusHours(i % 2 == 0 ? 3 : 15))
            .toList();
    Fit fit =
        MODEL
            .target(Covariate.hour().map("night", hour -> hour < 6 ? 1 : 0))
            .period(LocalDate.of(2021, 6, 1), LocalDate.of(2021, 6, 30))
            .fit(Events.of(EVENTS.x(), EVENTS.y(), times));
    double atNight = Math.ceil(EVENTS.size() / 2.0);
    assertEquals(Math.log(3 * atNight / (EVENTS.size() - atNight)), fit.coef("night"), 1e-6);
  }
}
