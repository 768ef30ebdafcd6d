package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;

/**
 * A column of the events as a covariate. It can be one where types are compared, since the rows are
 * then the events, and where it is the same throughout each image.
 */
public final class EventColumn {
  private final String name;
  private final double[] values;
  private final boolean factor;
  private final int[][] members;

  /**
   * @param values NaN where missing; a factor's are its codes
   * @param image each event's, of so many {@code images}; null for one pattern
   */
  public EventColumn(String name, double[] values, boolean factor, int[] image, int images) {
    this.name = name;
    this.values = values;
    this.factor = factor;
    members =
        image == null
            ? new int[][] {Subsets.sequence(0, values.length)}
            : Subsets.members(image, images);
  }

  public String name() {
    return name;
  }

  /** For each site in an image, the event whose value it takes: itself, or else a typical one. */
  public int[] positions(Sites sites, int image) {
    if (sites.events() != null) {
      return sites.events();
    }
    int[] positions = new int[sites.rows()];
    Arrays.fill(positions, typical(image));
    return positions;
  }

  /** An event with the median value, or with a factor's commonest level. */
  private int typical(int image) {
    int[] known = known(image);
    if (known.length == 0) {
      throw input(
          "%s is a column of the events, and none here has a value of it. Give it in the table of images instead.",
          name);
    }
    double[] sorted = Subsets.of(values, known);
    Arrays.sort(sorted);
    double chosen = sorted[(sorted.length - 1) / 2];
    for (int from = 0, to = 0, most = 0; factor && from < sorted.length; from = to) {
      while (to < sorted.length && sorted[to] == sorted[from]) {
        to++;
      }
      chosen = to - from > most ? sorted[from] : chosen;
      most = Math.max(most, to - from);
    }
    double wanted = chosen;
    return Arrays.stream(known).filter(event -> values[event] == wanted).findFirst().orElseThrow();
  }

  private int[] known(int image) {
    return Arrays.stream(members[image]).filter(event -> !Double.isNaN(values[event])).toArray();
  }

  /** The one value that it has in an image. */
  public double valueIn(int image) {
    double value = values[typical(image)];
    if (Arrays.stream(known(image)).anyMatch(event -> values[event] != value)) {
      throw input(
          "%s differs between the events, but must be the same for a whole image. A covariate that varies must be known everywhere, as a map, unless the events are compared with controls.",
          name);
    }
    return value;
  }
}
