/**
 * The one sandwich, and the tests that rest on it. The variance of an estimate with influence h is
 * ∫ λ h² + ∬ λh λh (g - 1), plus the noise of any random dummy points. Intervals use Student's t,
 * with Satterthwaite's degrees of freedom for the noise in g.
 */
package org.spcrossfit.internal.inference;
