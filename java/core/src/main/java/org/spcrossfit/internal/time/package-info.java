/**
 * What a date means. The estimator sees time as one number, t. For dates and date-times it is days
 * since 1970: a date is its own noon, and a date-time with a zone is counted from midnight UTC, so
 * that t runs evenly through a change of the clocks.
 *
 * <p>The events' times set the {@link org.spcrossfit.internal.time.Clock}. Every other time that
 * names no zone, in a period, a table or a prediction, is read on that clock.
 */
package org.spcrossfit.internal.time;
