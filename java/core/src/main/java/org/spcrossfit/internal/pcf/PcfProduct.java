package org.spcrossfit.internal.pcf;

/** One product space(r) × time(lag) in the sum that makes up g - 1. */
public record PcfProduct(Decay space, Decay time) {}
