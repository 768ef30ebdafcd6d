package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;

class StudyTest {
  private static final Options POISSON = Options.defaults().clusters("Poisson");
  private static final Covariate ARM = Covariate.named("arm");

  /** So many events in the unit square for each label. */
  private static Events labelled(String column, List<String> labels, int... counts) {
    List<String> each =
        IntStream.range(0, counts.length)
            .boxed()
            .flatMap(k -> Collections.nCopies(counts[k], labels.get(k)).stream())
            .toList();
    Random random = new Random(1);
    return Events.of(random.doubles(each.size()).toArray(), random.doubles(each.size()).toArray())
        .with(column, each);
  }

  private static final List<String> SLIDES = List.of("a", "b", "c", "d", "e", "f");
  private static final Events CELLS = labelled("slide", SLIDES, 30, 50, 0, 60, 90, 120);
  private static final List<Image> IMAGES =
      IntStream.range(0, 6)
          .mapToObj(
              k ->
                  Image.named(SLIDES.get(k))
                      .in(Region.box(0, 0, 2, 1))
                      .with("arm", k < 3 ? "control" : "treated"))
          .toList();

  @Test
  void twoArmsOfEqualImagesGiveWelchsErrorOfTheLogMeans() {
    Fit fit = Model.onRasters().target(ARM).images("slide", IMAGES).fit(CELLS);
    double[] first = {30, 50, 0};
    double[] second = {60, 90, 120};
    assertEquals(Math.log(270.0 / 80), fit.coef("arm[treated]"), 1e-8);
    assertEquals(
        Math.sqrt(relativeVariance(first) + relativeVariance(second)),
        fit.se("arm[treated]"),
        1e-7);
    assertEquals(2, fit.df("(Intercept)"), 1e-6);
    assertEquals(45, fit.image("e").predict().at(1.5, 0.5), 1e-6);
    assertEquals(80.0 / 3, fit.diagnostics().images().get(2).expected(), 1e-6);
    assertTrue(
        assertThrows(SpcrossfitException.class, fit::predict).getMessage().contains("many images"));
  }

  private static double relativeVariance(double[] counts) {
    return StatUtils.variance(counts) / counts.length / Math.pow(StatUtils.mean(counts), 2);
  }

  @Test
  void eachImageReadsItsOwnMap() {
    List<Image> mapped =
        IntStream.range(0, 6)
            .mapToObj(k -> IMAGES.get(k).with(Covariate.function("ramp", (x, y) -> y + k)))
            .toList();
    Options options = POISSON.folds(1);
    Model shared = Model.onRasters().smooth(Covariate.named("slide")).options(options);
    Fit own = shared.target(Covariate.named("ramp")).images("slide", mapped).fit(CELLS);
    Fit constant =
        Model.onRasters()
            .target(Covariate.named("ramp"))
            .target(Covariate.y())
            .images("slide", mapped)
            .options(options)
            .fit(CELLS);
    double logMeanGap =
        Math.log(
            constant.image("f").predict().at(1, 0.5) / constant.image("a").predict().at(1, 0.5));
    assertEquals(5 * constant.coef("ramp"), logMeanGap, 1e-9);
    assertEquals(constant.coef("ramp") + constant.coef("y"), own.coef("ramp"), own.se("ramp"));
    List<Image> lacking = new ArrayList<>(mapped);
    lacking.set(1, IMAGES.get(1));
    assertTrue(
        assertThrows(
                SpcrossfitException.class,
                () -> shared.target(Covariate.named("ramp")).images("slide", lacking).fit(CELLS))
            .getMessage()
            .contains("missing from the image b"));
  }

  @Test
  void aTableOfTypesByExposureGivesItsOddsRatios() {
    List<String> types = List.of("well", "cold", "flu", "well", "cold", "flu");
    List<String> exposure =
        Stream.concat(
                Collections.nCopies(170, "no").stream(), Collections.nCopies(150, "yes").stream())
            .toList();
    Events people = labelled("type", types, 100, 40, 30, 50, 60, 40).with("exposed", exposure);
    Fit fit =
        Model.onRasters()
            .target(Covariate.named("exposed"))
            .controls("type", "well")
            .options(POISSON)
            .fit(people);
    assertEquals(Math.log(60.0 * 100 / (50 * 40)), fit.coef("cold:exposed[yes]"), 1e-8);
    assertEquals(
        Math.sqrt(1 / 60.0 + 1 / 100.0 + 1 / 50.0 + 1 / 40.0), fit.se("cold:exposed[yes]"), 1e-8);
    assertEquals(2, fit.wald("exposed").df());
    assertEquals(0.3, fit.type("flu").predict().at(0.5, 0.5), 1e-8);
    assertThrows(SpcrossfitException.class, fit::predict);
  }

  @Test
  void resultsDoNotDependOnTheThreads() {
    Events people = labelled("type", List.of("well", "cold", "flu"), 9000, 5000, 3000);
    Model model =
        Model.onRasters().target(Covariate.x()).smooth(Covariate.y()).controls("type", "well");
    assertArrayEquals(
        model.options(Options.defaults().threads(1)).fit(people).vcov(),
        model.options(Options.defaults().threads(3)).fit(people).vcov());
  }
}
