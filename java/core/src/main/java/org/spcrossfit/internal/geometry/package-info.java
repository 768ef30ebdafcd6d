/**
 * Where things are: the study region, pixel grids, points and the observed period. Its main work is
 * the exact area that a region shares with each pixel.
 */
package org.spcrossfit.internal.geometry;
