package org.spcrossfit.internal.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Workers;

class GroupFitsTest {
  @Test
  void groupsEqualSingleFitsAndOneFailureStopsNothing() {
    Scene scene = Scene.standard().draw(1, false, 1500);
    Points all = scene.events;
    int[] group = IntStream.range(0, all.size()).map(i -> i < 3 ? 1 : 2 * (i % 2)).toArray();
    Options options = Options.defaults().seed(3);
    GroupFits fits =
        GroupFits.fit(
            scene.job("y + s(z)", options), group, List.of("a", "b", "c"), new Workers(0));
    assertTrue(fits.table().get(1).error().contains("3 events are too few"));
    for (int g : new int[] {0, 2}) {
      scene.events =
          Subsets.of(all, IntStream.range(0, all.size()).filter(i -> group[i] == g).toArray());
      FitResult alone = scene.fit("y + s(z)", options);
      assertArrayEquals(Scene.coef(alone), Scene.coef(fits.groups().get(g).fit()));
      assertArrayEquals(Scene.se(alone), Scene.se(fits.groups().get(g).fit()));
    }
  }

  /** The expected values are those of R's p.adjust, with "holm" and "BH". */
  @Test
  void adjustedPValues() {
    List<GroupTable.Entry> rows =
        GroupTable.adjusted(
            Arrays.stream(new double[] {0.04, 0.01, Double.NaN, 0.6, 0.03})
                .mapToObj(p -> new GroupTable.Entry("", "y", 0, 0, 0, 0, 0, 0, p, p, p, "", ""))
                .toList());
    assertArrayEquals(
        new double[] {0.09, 0.04, Double.NaN, 0.6, 0.09},
        rows.stream().mapToDouble(GroupTable.Entry::pHolm).toArray(),
        1e-12);
    assertArrayEquals(
        new double[] {0.16 / 3, 0.04, Double.NaN, 0.6, 0.16 / 3},
        rows.stream().mapToDouble(GroupTable.Entry::pFdr).toArray(),
        1e-12);
  }
}
