package org.spcrossfit.internal.pipeline;

import java.util.List;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.quadrature.Quadrature;

/** A scheme's rows with the formula's finite values on them, and what was dropped on the way. */
record Prepared(Quadrature quadrature, Design design, List<String> warnings) {}
