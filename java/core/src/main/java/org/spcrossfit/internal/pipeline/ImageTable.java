package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Products;

/**
 * How each image fares in a fit.
 *
 * @param observed its events; where types are compared, those that are not controls
 * @param shift by coefficient and image, about how far the estimate would fall without the image's
 *     whole unit; NaN unless the variance is between units
 */
@SuppressWarnings("ArrayRecordComponent")
public record ImageTable(
    List<String> images,
    List<String> units,
    double[] observed,
    double[] expected,
    double[][] shift) {

  /** {@code byUnit} is null unless the variance is between units. */
  static ImageTable of(
      Study study,
      Quadrature rows,
      double[] mass,
      Dependence dependence,
      double[][] byUnit,
      int coefficients) {
    List<Quadrature> parts = rows.places().byImage();
    int types = rows.types();
    double[] observed = new double[parts.size()];
    double[] expected = new double[parts.size()];
    for (int k = 0, row = 0; k < parts.size(); k++) {
      Points events = parts.get(k).events();
      observed[k] =
          types == 1
              ? events.size()
              : (double) Arrays.stream(events.type()).filter(type -> type > 0).count();
      for (int end = row + types * parts.get(k).rows(); row < end; row++) {
        expected[k] += types == 1 || row % types > 0 ? mass[row] : 0;
      }
    }
    double[][] shift = new double[coefficients][];
    Arrays.setAll(
        shift,
        j ->
            IntStream.range(0, parts.size())
                .mapToDouble(k -> byUnit == null ? Double.NaN : byUnit[j][dependence.unitOf()[k]])
                .toArray());
    return new ImageTable(
        study.images().stream().map(Study.ImageDomain::name).toList(),
        study.images().stream().map(Study.ImageDomain::unit).toList(),
        observed,
        expected,
        shift);
  }

  Bundle toBundle() {
    return new Bundle()
        .putStrings("image", images)
        .putStrings("unit", units)
        .put("observed", observed)
        .put("expected", expected)
        .put("shift", FitResult.flatten(List.of(shift)));
  }

  static ImageTable fromBundle(Bundle saved, int coefficients) {
    return new ImageTable(
        saved.strings("image"),
        saved.strings("unit"),
        saved.doubles("observed"),
        saved.doubles("expected"),
        Products.rows(saved.doubles("shift"), coefficients));
  }
}
