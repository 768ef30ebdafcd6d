package org.spcrossfit.internal.quadrature;

import java.util.List;

/** Places at which a model's terms are to be evaluated. Every layer is defined at each. */
public interface Sites {
  int rows();

  double x(int row);

  double y(int row);

  /** NaN for a spatial pattern. */
  double t(int row);

  /** For places that a user asked about, each site's position among them; otherwise null. */
  default int[] places() {
    return null;
  }

  /**
   * Each site's position in the flat value array of a layer. Layers with the same support and
   * storage order get the same array instance, which callers must not change.
   */
  int[] index(int layer);

  /**
   * On every row, a covariate that has no array of its own: a distance, or a raster that is read on
   * demand. Only the {@link UserSites} that a formula reads have them.
   */
  default double[] measured(String name) {
    throw new IllegalStateException(name);
  }

  /**
   * Where the sites are the events themselves, their positions in the events' columns; otherwise
   * null.
   */
  default int[] events() {
    return null;
  }

  /** Where the sites lie in several images, those of each in turn; otherwise just these. */
  default List<Sites> byImage() {
    return List.of(this);
  }
}
