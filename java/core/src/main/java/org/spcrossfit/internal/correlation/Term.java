package org.spcrossfit.internal.correlation;

/** One product space(r) × time(lag) in the sum that makes up g - 1. */
record Term(Decay space, Decay time) {}
