/**
 * Estimates the K function from the events. K(r) is the integral of g over a disc of radius r, so
 * it is πr² for independent events. The estimate counts the pairs within each distance, weighted
 * for the fitted intensity and the window's edge, and compares them with the pairs expected.
 */
package org.spcrossfit.internal.kfunction;
