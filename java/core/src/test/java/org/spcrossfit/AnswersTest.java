package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;

class AnswersTest {
  private static final Covariate DOSE = Covariate.raster("dose", SmallData.TARGET);
  private static final Covariate OTHER = Covariate.raster("other", SmallData.NUISANCE);
  private static final Model MODEL = Model.in(SmallData.SQUARE).target(DOSE).smooth(OTHER);

  @Test
  void aUniformShiftAndTheCurveGiveTheCoefficientsInterval() {
    Fit fit = MODEL.fit(SmallData.EVENTS);
    double upper = Math.exp(0.5 * fit.confint("dose", 0.95).upper());
    Answer shift = fit.whatIf(DOSE.map("dose", value -> value + 0.5));
    assertEquals(upper, shift.numbers("upper")[0], 1e-8);
    assertEquals(1, shift.warnings().size());
    assertEquals(
        upper,
        fit.doseResponse("dose", 0, Map.of("dose", List.of(0.5)), 0.95).numbers("upper")[0],
        1e-8);
    Raster change = shift.maps().values().iterator().next();
    assertEquals(shift.numbers("difference")[0], StatUtils.mean(change.values()), 1e-6);
    assertThrows(
        SpcrossfitException.class, () -> fit.whatIf(Covariate.raster("typo", SmallData.TARGET)));
  }

  @Test
  void aCurveAndAScenarioFollowWhatIsMadeFromTheirCovariate() {
    Covariate side =
        Covariate.function("side", (x, y) -> x < 0.5 ? 0 : 1).asFactor(List.of("west", "east"));
    Fit fit =
        MODEL
            .target(DOSE.map("squared", value -> value * value))
            .interaction(DOSE, side)
            .fit(SmallData.EVENTS);
    Answer curve = fit.doseResponse("dose", 0, Map.of("dose", List.of(2)), 0.95);
    double west = 2 * fit.coef("dose") + 4 * fit.coef("squared");
    assertEquals(List.of("west", "east"), curve.labels("side"));
    assertArrayEquals(
        new double[] {Math.exp(west), Math.exp(west + 2 * fit.coef("dose:side[east]"))},
        curve.numbers("ratio"),
        1e-8);
    Covariate halved = DOSE.map("dose", value -> value / 2);
    Answer bySide = fit.whatIf(List.of(halved), side, 0.95);
    assertEquals(
        StatUtils.mean(fit.under(halved).predict().values()),
        StatUtils.sum(bySide.numbers("scenario")),
        1e-6);
    assertEquals(List.of("west", "east"), bySide.labels("region"));
  }

  @Test
  void aScenarioReachesEachImagesOwnMap() {
    List<String> names = List.of("a", "b", "c", "d", "e", "f");
    List<Image> images =
        names.stream()
            .map(
                name ->
                    Image.named(name)
                        .with(
                            names.indexOf(name) < 3
                                ? DOSE
                                : Covariate.raster("dose", SmallData.NUISANCE)))
            .toList();
    Events events =
        SmallData.EVENTS.with(
            "image",
            IntStream.range(0, SmallData.EVENTS.size()).mapToObj(i -> names.get(i % 6)).toList());
    Covariate dose = Covariate.named("dose");
    Fit fit = Model.in(SmallData.SQUARE).target(dose).images("image", images).fit(events);
    Answer raised =
        fit.whatIf(List.of(dose.map("dose", value -> value + 1)), Covariate.named("image"), 0.95);
    assertEquals(names, raised.labels("region"));
    assertEquals(Math.exp(fit.confint("dose", 0.95).lower()), raised.numbers("lower")[4], 1e-8);
    assertEquals(3, fit.confounding(0.95).scales().numbers("estimate").length);
  }

  @Test
  void placebosDoNotDependOnTheThreads() {
    Function<Integer, String> tested =
        threads ->
            MODEL
                .options(Options.defaults().threads(threads))
                .fit(SmallData.EVENTS)
                .placebo(50, 1, 0.95)
                .toString();
    assertEquals(tested.apply(1), tested.apply(3));
  }
}
