package org.spcrossfit;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.pipeline.Placement;
import org.spcrossfit.internal.projection.Crs;
import org.spcrossfit.internal.projection.Longitudes;
import org.spcrossfit.internal.projection.Systems;
import org.spcrossfit.internal.quadrature.Nodes;
import org.spcrossfit.internal.support.Remarks;

/** What a model is fitted to, as the user gave it. It makes the job of a fit, or of a scenario. */
record ModelData(Events events, Region region, Period period, Nodes nodes) {
  /** {@code longitudes} are those of the fit, or null for a new one. */
  Placement.Placed place(Formula formula, Longitudes longitudes, Remarks remarks) {
    Map<String, List<Crs>> systems = new LinkedHashMap<>();
    systems.put(Systems.EVENTS, Stream.ofNullable(events.system).toList());
    if (region != null) {
      systems.put(Systems.WINDOW, Stream.ofNullable(region.system).toList());
    }
    Map<String, Features> distances = new LinkedHashMap<>();
    for (Covariate covariate : formula.covariates()) {
      Covariate source = covariate.source();
      if (source.targets != null) {
        distances.put(source.name(), source.targets);
      }
      if (source.targets != null || (source.layer != null && source.inSpace)) {
        systems.put(Placement.covariate(source.name()), Stream.ofNullable(source.system).toList());
      }
    }
    Placement.Inputs inputs =
        new Placement.Inputs(
            events.points,
            rings -> region == null ? null : region.window,
            period,
            formula.layers(),
            distances,
            nodes,
            systems,
            null);
    return new Placement(inputs, CoordinateSystem::convert, longitudes, remarks)
        .place(formula.reads(), true);
  }
}
