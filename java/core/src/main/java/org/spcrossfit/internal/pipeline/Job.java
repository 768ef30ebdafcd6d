package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.model.DesignSource;
import org.spcrossfit.internal.quadrature.Domain;

/**
 * All that a fit needs.
 *
 * @param separable whether no term mixes variables of space with variables of time
 * @param formula its text, for the summary
 * @param warnings those already given to the user, which the summary repeats
 */
public record Job(
    Points events,
    Domain domain,
    boolean separable,
    DesignSource design,
    Options options,
    String formula,
    List<String> warnings) {}
