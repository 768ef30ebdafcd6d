package org.spcrossfit.internal.pipeline;

import org.spcrossfit.internal.kfunction.KCurves;
import org.spcrossfit.internal.support.Bundle;

/**
 * Checks of a fit. Each part is null where it has no meaning.
 *
 * @param k for one pattern or image, unless types are compared
 * @param map for one pattern or image
 * @param images for many images
 */
public record FitChecks(KCurves k, ResidualMap map, ScaleTable scales, ImageTable images) {
  public Bundle toBundle() {
    Bundle reply = map == null ? new Bundle() : map.toBundle();
    if (k != null) {
      reply
          .put("r", k.r())
          .put("k_empirical", k.empirical())
          .put("k_fitted", k.fitted())
          .put("k_poisson", k.poisson());
    }
    return (images == null ? reply : reply.putAll("images", images.toBundle()))
        .putAll("scales", scales.toBundle());
  }
}
