/**
 * The intensity as a function of its parameters, and the search for the best ones. Usually log λ =
 * offset + θᵀy + η(z), where y are the targets and η is the nuisance. A general model replaces that
 * by any expression Ψ(θ, y, η).
 *
 * <p>The objective is Σ log λ - Σ weight × λ, or with dummy points of intensity ρ, the
 * log-likelihood of a logistic regression with odds λ / ρ. Fisher scoring maximises it.
 */
package org.spcrossfit.internal.model;
