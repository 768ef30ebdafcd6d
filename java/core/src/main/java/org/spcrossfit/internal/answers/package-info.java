/**
 * Turns a fit's coefficients into answers: a dose's curve, a scenario's totals, the evidence on
 * unmeasured confounding, and placebo tests. {@code Answers} is the way in.
 *
 * <p>Curves and totals are smooth functions of θ and η, so their intervals come from their
 * gradients and the fit's own sandwich. docs/method.md gives the equations.
 */
package org.spcrossfit.internal.answers;
