package org.spcrossfit.internal.pipeline;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.spcrossfit.internal.scales.ScaleFit.Band;
import org.spcrossfit.internal.support.Bundle;

/**
 * The residuals' power by scale, for the diagnostics.
 *
 * @param share by coefficient and band, the share of its variance that clustering there causes
 */
@SuppressWarnings("ArrayRecordComponent")
public record ScaleTable(List<Band> bands, List<String> names, double[][] share) {
  /** It has no bands if the variance rests on a family or a known pair correlation. */
  static ScaleTable of(FittedModel model) {
    return model.scales() == null
        ? new ScaleTable(List.of(), model.names(), new double[model.names().size()][0])
        : new ScaleTable(model.scales().bands(), model.names(), model.scaleShare());
  }

  Bundle toBundle() {
    Bundle table = new Bundle();
    if (bands.isEmpty()) {
      return table;
    }
    return table
        .putStrings("margin", bands.stream().map(b -> b.margin().toString()).toList())
        .put("distance", column(Band::distance))
        .put("duration", column(Band::duration))
        .put("observed", column(Band::observed))
        .put("fitted", column(Band::fitted))
        .put("df", column(Band::df))
        .put("share", FitResult.flatten(List.of(share)));
  }

  private double[] column(ToDoubleFunction<Band> field) {
    return bands.stream().mapToDouble(field).toArray();
  }
}
