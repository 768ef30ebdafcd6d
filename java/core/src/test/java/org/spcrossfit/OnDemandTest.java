package org.spcrossfit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;

class OnDemandTest {
  private static final int SIDE = 80_000;

  /** The small raster, with each pixel repeated 2,000 times each way. */
  private static final Covariate LARGE =
      Covariate.onDemand(
          "dose",
          0,
          1,
          1.0 / SIDE,
          -1.0 / SIDE,
          SIDE,
          SIDE,
          (columns, rows) ->
              IntStream.range(0, rows.length)
                  .mapToDouble(
                      k ->
                          SmallData.TARGET.at(
                              (columns[k] + 0.5) / SIDE, 1 - (rows[k] + 0.5) / SIDE))
                  .toArray());

  private static final Covariate SMALL = Covariate.raster("dose", SmallData.TARGET);

  @Test
  void aRasterOfBillionsOfPixelsGivesTheFitOfItsSmallTwin() {
    Options options = Options.defaults().clusters("Poisson");
    Fit large = Model.onRasters().target(LARGE).options(options).fit(SmallData.EVENTS);
    Fit small =
        Model.onRasters().target(SMALL).options(options.approx("logistic")).fit(SmallData.EVENTS);
    assertArrayEquals(small.coef(), large.coef(), 1e-9);
    assertEquals(
        Math.exp(large.coef("dose")),
        large.whatIf(LARGE.map("dose", value -> value + 1)).numbers("ratio")[0],
        1e-9);
  }

  @Test
  void aMapComesInBandsFromTheNorth() {
    Region corner = Region.box(0.02, 0.02, 0.03, 0.03);
    Random random = new Random(1);
    Events events =
        Events.of(
            random.doubles(100, 0.02, 0.03).toArray(), random.doubles(100, 0.02, 0.03).toArray());
    List<Raster> bands = new ArrayList<>();
    Model.in(corner).target(LARGE).fit(events).predictByBands(Double.NaN, bands::add);
    Raster small = Model.in(corner).target(SMALL).fit(events).predict();
    assertEquals(List.of(512, 288), bands.stream().map(Raster::rows).toList());
    assertEquals(1, bands.get(0).at(0.021, 0.029) / small.at(0.021, 0.029), 1e-6);
    assertEquals(1, bands.get(1).at(0.029, 0.021) / small.at(0.029, 0.021), 1e-6);
  }
}
