package org.spcrossfit.internal.scales;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.quadrature.Quadrature;

/**
 * A part of a fit whose clustering is measured by itself: an image, or where types are compared,
 * two of them in an image.
 *
 * @param number the image's position among the fit's
 * @param from its first row among the solver's
 * @param types 1 unless types are compared, and then {@code one} and {@code other} are the two
 */
public record Piece(Quadrature image, int number, int from, int types, int one, int other) {
  /** Those of the rows that a fit was solved on, in a fixed order. */
  public static List<Piece> of(Quadrature rows) {
    int types = rows.types();
    List<Quadrature> images = rows.places().byImage();
    List<Piece> pieces = new ArrayList<>();
    for (int k = 0, from = 0; k < images.size(); from += types * images.get(k++).rows()) {
      for (int one = Math.min(1, types - 1); one < types; one++) {
        for (int other = 0; other < Math.max(1, one); other++) {
          pieces.add(new Piece(images.get(k), k, from, types, one, other));
        }
      }
    }
    return pieces;
  }

  /** Whether it has events enough to show any clustering. */
  boolean measurable() {
    int[] type = image.events().type();
    return types == 1
        ? image.events().size() > 0
        : Arrays.stream(type).anyMatch(k -> k == one)
            && Arrays.stream(type).anyMatch(k -> k == other);
  }

  /** The solver's row for one of the image's, and the first type. */
  int one(int row) {
    return from + row * types + one;
  }

  int other(int row) {
    return from + row * types + other;
  }

  /** Some values in a row, which may be all of them. Null stays null. */
  public static double[] range(double[] values, int from, int count) {
    return values == null || count == values.length
        ? values
        : Arrays.copyOfRange(values, from, from + count);
  }
}
