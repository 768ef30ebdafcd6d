package org.spcrossfit.internal.answers;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Test;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.support.Streams;
import org.spcrossfit.internal.support.Workers;

class LikeFieldTest {
  @Test
  void aFieldHasTheVariogramThatWasAskedFor() {
    Grid grid = new Grid(0, 0, 1, 1, 48, 32);
    double[] distance = {1, 2, 4, 8, 16};
    double[] wanted = Arrays.stream(distance).map(r -> 1 - Math.exp(-r / 4)).toArray();
    LikeField fields = new LikeField(grid, distance, wanted, new Workers(1));
    ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(Streams.of(1, "test", 0));
    double[] found = new double[distance.length];
    int draws = 300;
    for (int draw = 0; draw < draws; draw++) {
      double[] field = fields.draw(normal);
      for (int k = 0; k < distance.length; k++) {
        int lag = (int) distance[k];
        found[k] +=
            IntStream.range(0, field.length)
                    .filter(cell -> cell % 48 + lag < 48)
                    .mapToDouble(cell -> Math.pow(field[cell + lag] - field[cell], 2) / 2)
                    .average()
                    .orElseThrow()
                / draws;
      }
    }
    for (int k = 0; k < distance.length; k++) {
      assertEquals(wanted[k], found[k], 0.05 * wanted[k]);
    }
  }
}
