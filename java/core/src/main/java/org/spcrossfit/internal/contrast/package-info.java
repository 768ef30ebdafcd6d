/**
 * Fits a family of clusters to the estimated K by minimum contrast: its parameters minimise ∫
 * (K̂(r)^¼ - K(r)^¼)² dr. It also works out how noisy those parameters are, which gives the
 * intervals their degrees of freedom. {@code ClusterEstimator} is the way in.
 */
package org.spcrossfit.internal.contrast;
