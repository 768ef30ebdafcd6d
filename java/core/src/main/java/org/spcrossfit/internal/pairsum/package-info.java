/**
 * Sums over all pairs of rows, by FFT. Clustering adds ∬ λ(u) h(u) λ(v) h(v) (g(u - v) - 1) du dv
 * to the variance of Σ h(event). Quasi-likelihood needs the same kernel applied to one column.
 */
package org.spcrossfit.internal.pairsum;
