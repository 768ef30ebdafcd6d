/**
 * Finds θ. The nuisance is learned without each fold of the events, θ is solved on that fold, and
 * the folds are averaged: Lin and Kang's cross-fitting.
 *
 * <p>Every method solves Σ f(event) - ∫ f λ = 0 for some test function f. The ordinary fit takes f
 * = ỹ, the efficient covariate. Weighting and quasi-likelihood choose an f that suits the
 * clustering. An event then moves θ by its influence h = U⁻¹f, where U = ∫ λ f ỹᵀ.
 */
package org.spcrossfit.internal.estimation;
