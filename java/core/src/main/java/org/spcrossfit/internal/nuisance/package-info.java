/**
 * The smoothers that estimate the unknown function η(z): penalised splines, kernels, and the user's
 * own regression. Each also gives ν = ∂η/∂θ, how the best η shifts when θ does. In the log-linear
 * model ν(z) = -E[y | z], weighted by the intensity, so y + ν is the part of a target that the
 * nuisance cannot explain.
 */
package org.spcrossfit.internal.nuisance;
