/**
 * Draws patterns and random fields: Poisson, cluster and log-Gaussian Cox processes with a given
 * mean intensity. Each draw has its own random stream, so results do not depend on the threads.
 */
package org.spcrossfit.internal.simulation;
