/**
 * Measures how much the events cluster at each scale, and from that the variance of an estimate.
 *
 * <p>An estimate's error is Σ h e, where h is the influence of one event and e the observed less
 * the expected counts. Its variance is a sum over frequencies of (power of h) × (power of e), so
 * only the power of e has to be found, and no family of clusters is assumed.
 *
 * <ol>
 *   <li>Frequencies are split into bands an octave apart. Q_j is the power of e in band j.
 *   <li>g - 1 = Σ a_k C_k with every a_k ≥ 0. The components C_k are Gaussians whose widths halve
 *       from a quarter of the window to one cell, and a nugget within the cell.
 *   <li>E Q_j = T_j0 + Σ T_jk a_k. T allows for the window and the intensity ({@code BandPower}),
 *       and for the power that fitting has taken out of e ({@code RemovedPower}).
 *   <li>The a_k maximise the gamma likelihood of the Q_j ({@code PowerFit}).
 *   <li>That g gives the clustered variance ({@code ScaleSums}). If s_j of it lies in band j, which
 *       has d_j degrees of freedom, a total variance V has V² / Σ (s_j² / d_j).
 * </ol>
 *
 * <p>With times, this is done for each {@code Margin}, and the variances are added.
 */
package org.spcrossfit.internal.scales;
