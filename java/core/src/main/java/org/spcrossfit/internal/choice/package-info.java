/**
 * The options that are a choice among names, as enums. Users write the labels, {@code Options}
 * checks them against these lists, and the rest of the core compares constants.
 */
package org.spcrossfit.internal.choice;
