/**
 * The Java API. Describe a {@link org.spcrossfit.Model}, fit it to {@link org.spcrossfit.Events},
 * and read the {@link org.spcrossfit.Fit}.
 *
 * <p>This package and {@code org.spcrossfit.api} are public; everything under {@code internal} may
 * change in any release. Every class is immutable and thread-safe, and copies the arrays that it
 * takes and gives. Bad input throws {@link org.spcrossfit.api.SpcrossfitException}. Interrupting a
 * thread cancels its fit.
 *
 * @serial exclude
 */
package org.spcrossfit;
