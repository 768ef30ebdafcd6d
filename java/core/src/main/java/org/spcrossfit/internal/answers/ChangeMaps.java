package org.spcrossfit.internal.answers;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spcrossfit.internal.pipeline.LogRates;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.pipeline.Study;
import org.spcrossfit.internal.pipeline.TrueAreas;
import org.spcrossfit.internal.pipeline.TwoWorlds;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.projection.UserGrid;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.RowLayout;

/**
 * Maps of what a scenario changes: the events for unit area, or where types are compared, the
 * relative risk.
 */
record ChangeMaps(SavedFit fit, TwoWorlds worlds) {
  /**
   * By title. Many images with controls have none, since their events say little of any one place.
   */
  Map<String, Report.TitledMap> of(TwoWorlds.Both both) {
    Map<String, Report.TitledMap> maps = new LinkedHashMap<>();
    Study study = worlds.job().study();
    if (!study.comparesTypes()) {
      List<Quadrature> images = both.rows().byImage();
      for (int k = 0, from = 0; k < images.size(); from += images.get(k++).rows()) {
        String title =
            (study.hasImages() ? study.images().get(k).name() + ": " : "")
                + "Change in events for unit area";
        maps.put(
            title, difference(both, images.get(k), from, worlds.job().domains().get(k).plane()));
      }
    } else if (!study.hasImages() && !worlds.job().domain().sampled()) {
      TwoWorlds.Both cells = worlds.cells();
      for (int type : fit.types()) {
        maps.put(
            (fit.types().length > 1 ? study.types().get(type) + ": " : "")
                + "Ratio of relative risks",
            ratio(cells, type));
      }
    }
    return maps;
  }

  private Report.TitledMap difference(
      TwoWorlds.Both both, Quadrature image, int from, Plane plane) {
    double[] change = new double[image.grid().size()];
    double before = perReplicate(both.fitted(), image);
    double after = perReplicate(both.scenario(), image);
    for (int row = 0; row < image.spaceRows(); row++) {
      if (image.weight()[row] > 0) {
        change[image.pixel(row)] +=
            image.weight()[row]
                * (after * Math.exp(both.scenario().log(from + row))
                    - before * Math.exp(both.fitted().log(from + row)));
      }
    }
    double[] area = TrueAreas.byPixel(plane, image);
    Arrays.setAll(change, pixel -> area[pixel] > 0 ? change[pixel] / area[pixel] : Double.NaN);
    UserGrid user = new UserGrid(plane, image.grid());
    return new Report.TitledMap(user.grid(), user.rates(change), 0);
  }

  /**
   * What turns weight × λ on a row with a place into one replicate's events over the whole period.
   */
  private static double perReplicate(LogRates world, Quadrature rows) {
    double replicates = rows.events().replicates();
    if (!(rows.layout() instanceof RowLayout.Margins margins)) {
      return 1 / replicates;
    }
    double corner = world.log(margins.corner(rows.sites()));
    return IntStream.range(rows.spaceRows(), rows.rows())
            .filter(row -> rows.weight()[row] > 0)
            .mapToDouble(row -> rows.weight()[row] * Math.exp(world.log(row) - corner))
            .sum()
        / (replicates * replicates);
  }

  private Report.TitledMap ratio(TwoWorlds.Both cells, int type) {
    Quadrature rows = cells.rows();
    double[] ratio = new double[rows.grid().size()];
    for (int row = 0; row < rows.rows(); row++) {
      ratio[rows.pixel(row)] +=
          rows.weight()[row]
              * Math.exp(cells.scenario().rate(row, type) - cells.fitted().rate(row, type));
    }
    Arrays.setAll(ratio, pixel -> ratio[pixel] / rows.pixelArea()[pixel]);
    UserGrid user = new UserGrid(worlds.job().domain().plane(), rows.grid());
    return new Report.TitledMap(user.grid(), user.rates(ratio), 1);
  }
}
