package org.spcrossfit.internal.kfunction;

/** The estimated, fitted and Poisson K at distances r; in space-time, over the whole period. */
@SuppressWarnings("ArrayRecordComponent")
public record KCurves(double[] r, double[] empirical, double[] fitted, double[] poisson) {}
