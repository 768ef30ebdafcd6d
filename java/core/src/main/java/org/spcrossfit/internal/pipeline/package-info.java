/**
 * The operations that every language calls. A {@code Job} holds the data and the formula. {@code
 * Fitter} and {@code GroupFits} turn it into results, and {@code FitQuestions} answers whatever is
 * asked of a result afterwards. The checks and the summary's words are here too.
 */
package org.spcrossfit.internal.pipeline;
