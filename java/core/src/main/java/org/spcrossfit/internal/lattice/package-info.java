/**
 * Regular grids in space and time, and the transforms and sums on them that every way of finding
 * the clustering shares.
 */
package org.spcrossfit.internal.lattice;
