package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.spcrossfit.internal.scales.ScaleFit.Band;
import org.spcrossfit.internal.support.Bundle;

/**
 * The residuals' power by scale, for the diagnostics.
 *
 * @param parts for each band, the image or the two types that it was measured in; empty for a
 *     single pattern
 * @param share by coefficient and band, the share of its variance that clustering there causes
 */
@SuppressWarnings("ArrayRecordComponent")
public record ScaleTable(
    List<Band> bands, List<String> parts, List<String> names, double[][] share) {
  /** It has no bands if the variance rests on a family or a known pair correlation. */
  static ScaleTable of(FittedModel model) {
    return model.scales() == null
        ? new ScaleTable(List.of(), List.of(), model.names(), new double[model.names().size()][0])
        : new ScaleTable(model.scales().bands(), parts(model), model.names(), model.scaleShare());
  }

  /** In the order of {@code Piece.of}. */
  private static List<String> parts(FittedModel model) {
    List<String> pairs = new ArrayList<>();
    for (int one = 1; one < model.types().size(); one++) {
      for (int other = 0; other < one; other++) {
        pairs.add(model.types().get(one) + " and " + model.types().get(other));
      }
    }
    List<String> pieces =
        model.images() == null
            ? pairs
            : model.images().images().stream()
                .flatMap(
                    image ->
                        pairs.isEmpty()
                            ? Stream.of(image)
                            : pairs.stream().map(pair -> image + ": " + pair))
                .toList();
    return pieces.size() < 2
        ? List.of()
        : Arrays.stream(model.scales().pieceOfBand()).mapToObj(pieces::get).toList();
  }

  Bundle toBundle() {
    Bundle table = new Bundle();
    if (bands.isEmpty()) {
      return table;
    }
    if (!parts.isEmpty()) {
      table.putStrings("part", parts);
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
