/**
 * Turns a pattern and its maps into rows. The log-likelihood of a Poisson process is Σ log λ(event)
 * - ∫ λ. A scheme replaces the integral by Σ weight × λ over rows, and says on which row each event
 * lies. Every later step is a pass over those rows, whichever scheme made them.
 *
 * <p>{@code Discretiser} is the way in. It makes exact cells, Berman and Turner's weighted points,
 * or the random dummy points of the logistic scheme.
 */
package org.spcrossfit.internal.quadrature;
