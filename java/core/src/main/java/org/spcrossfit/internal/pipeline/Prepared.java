package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.TypeRows;

/**
 * A scheme's rows with the formula's finite values on them, and what was dropped on the way.
 *
 * @param types those that are compared, with the controls first; otherwise empty
 * @param rows what the solver works on: the scheme itself, or its rows for each type
 */
public record Prepared(
    Quadrature quadrature,
    Design design,
    List<String> warnings,
    List<String> types,
    Quadrature rows) {
  Prepared(Quadrature quadrature, Design design, List<String> warnings, List<String> types) {
    this(
        quadrature,
        design,
        warnings,
        types,
        types.isEmpty() ? quadrature : new TypeRows(quadrature, types.size()));
  }
}
