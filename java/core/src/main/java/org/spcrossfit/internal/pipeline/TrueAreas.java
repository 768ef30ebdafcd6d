package org.spcrossfit.internal.pipeline;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.projection.Plane;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Quadrature;

/** A fit's totals in true areas, where the plane's own are distorted. */
public final class TrueAreas {
  private TrueAreas() {}

  /** The area or volume in use. */
  public static double measure(Job job, Quadrature quadrature) {
    List<Domain> domains = job.domains();
    return IntStream.range(0, domains.size())
        .mapToDouble(k -> measure(domains.get(k).plane(), quadrature.byImage().get(k)))
        .sum();
  }

  private static double measure(Plane plane, Quadrature quadrature) {
    if (!plane.distorted() || quadrature.rows() == 0) {
      return quadrature.measure();
    }
    double plain = 0;
    double real = 0;
    for (int row = 0; row < quadrature.spaceRows(); row++) {
      plain += quadrature.weight()[row];
      real += quadrature.weight()[row] * at(plane, quadrature, row);
    }
    return quadrature.measure() * real / plain;
  }

  static double logLikelihood(Job job, Surface surface) {
    double total = surface.logLikelihood();
    if (job.study().comparesTypes()) {
      // The multinomial's has no term for the chances' sum, which is 1 for each event.
      return total + surface.atEvents().length;
    }
    List<Domain> domains = job.domains();
    for (int k = 0; k < domains.size(); k++) {
      Plane plane = domains.get(k).plane();
      Quadrature image = surface.quadrature().byImage().get(k);
      total -=
          !plane.distorted()
              ? 0
              : Arrays.stream(image.eventRow())
                  .mapToDouble(row -> Math.log(at(plane, image, row)))
                  .sum();
    }
    return total;
  }

  /** Each pixel's area in the region. */
  public static double[] byPixel(Plane plane, Quadrature cells) {
    if (!plane.distorted()) {
      return cells.pixelArea();
    }
    double[] plain = new double[cells.grid().size()];
    double[] real = new double[plain.length];
    for (int row = 0; row < cells.spaceRows(); row++) {
      plain[cells.pixel(row)] += cells.weight()[row];
      real[cells.pixel(row)] += cells.weight()[row] * at(plane, cells, row);
    }
    Arrays.setAll(
        real,
        pixel -> plain[pixel] > 0 ? cells.pixelArea()[pixel] * real[pixel] / plain[pixel] : 0);
    return real;
  }

  /** J on a row. */
  static double at(Plane plane, Quadrature quadrature, int row) {
    return plane.area(quadrature.sites().x(row), quadrature.sites().y(row));
  }

  /**
   * Warns of an offset that looks like each polygon's population, where it must be that for unit
   * area.
   */
  static List<String> offsetWarnings(Domain domain, Prepared prepared) {
    double[] offset = prepared.design().offset();
    Quadrature quadrature = prepared.quadrature();
    int layer =
        IntStream.range(0, domain.layers().size())
            .filter(k -> domain.layers().get(k).polygons() != null)
            .findFirst()
            .orElse(-1);
    if (offset == null || layer < 0) {
      return List.of();
    }
    int[] polygon = quadrature.sites().index(layer);
    double[] total = new double[domain.layers().get(layer).polygons().count()];
    double[] area = new double[total.length];
    for (int row = 0; row < quadrature.spaceRows(); row++) {
      if (quadrature.weight()[row] > 0) {
        double baseline = Math.exp(offset[row]) / at(domain.plane(), quadrature, row);
        double whole = Math.rint(baseline);
        if (whole < 1
            || Math.abs(baseline - whole) > 1e-12 * whole
            || (total[polygon[row]] > 0 && total[polygon[row]] != whole)) {
          return List.of();
        }
        total[polygon[row]] = whole;
        area[polygon[row]] += quadrature.weight()[row];
      }
    }
    double[] range = Arrays.stream(area).filter(size -> size > 0).sorted().toArray();
    boolean constant = Arrays.stream(total).filter(value -> value > 0).distinct().count() < 2;
    return constant || range[range.length - 1] < 1.01 * range[0]
        ? List.of()
        : List.of(
            "The offset is the log of a whole number in each polygon, as of its population. It was used as a density, so large polygons are expected to have more events. If it is a total, divide it by the polygon's area.");
  }
}
