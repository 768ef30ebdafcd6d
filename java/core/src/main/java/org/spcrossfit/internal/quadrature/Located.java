package org.spcrossfit.internal.quadrature;

/** The places at which every layer is defined, and the position of each among those asked for. */
@SuppressWarnings("ArrayRecordComponent")
public record Located(Sites sites, int[] source) {}
