/**
 * Pair correlation functions. g(r) is how much likelier two events are at distance r than if they
 * were independent, so g - 1 measures clustering. Here g - 1 is always a sum of products of a
 * function of distance and one of time lag, which is what makes its integrals fast.
 *
 * <p>It is either a named family, such as Thomas's g(r) = 1 + exp(-r² / 4σ²) / (4πκσ²), or a table
 * of the user's own function.
 */
package org.spcrossfit.internal.pcf;
