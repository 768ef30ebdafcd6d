package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.List;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Window;

/**
 * Where and when events were looked for, and where the covariates are known.
 *
 * @param window null for where the rasters are defined
 * @param period null for a spatial pattern
 * @param continuous whether the model reads the coordinates
 * @param continuousTime whether the model reads the time
 * @param nodes null unless the user gave dummy points
 */
public record Domain(
    Window window,
    Period period,
    List<Layer> layers,
    boolean continuous,
    boolean continuousTime,
    Nodes nodes)
    implements Serializable {
  public Domain {
    layers = List.copyOf(layers);
    if (period != null && !(period.length() > 0 && Double.isFinite(period.length()))) {
      throw input(
          "The period runs from %s to %s. Give a finite start and a later end.",
          period.clock().describe(period.start()), period.clock().describe(period.end()));
    }
    for (Layer layer : layers) {
      if (period == null && layer.variesInTime()) {
        throw input(
            "The covariate %s varies in time, but the events have no times. Give time and period.",
            layer.name());
      }
    }
  }

  /** Whether some covariate is known only at sample points. */
  public boolean sampled() {
    return layers.stream().anyMatch(Layer::isSampled);
  }

  /** Whether the number of pixels is ours to choose, rather than that of a raster or mask. */
  public boolean usesResolution() {
    return continuous
        || sampled()
        || (layers.stream().noneMatch(Layer::isRaster)
            && (window == null || window.lattice() == null));
  }
}
