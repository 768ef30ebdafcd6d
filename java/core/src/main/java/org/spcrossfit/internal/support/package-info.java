/**
 * Tools that know no statistics: threads, random streams, limits on memory, the wording of numbers,
 * and the named arrays in which messages and saved fits are kept.
 */
package org.spcrossfit.internal.support;
