/**
 * The ways to learn the nuisance η, one class each. All start from penalised splines fitted to
 * every event. A learner says what it makes of that fit, how it is kept apart from the events that
 * it is judged on, and how the summary describes it.
 */
package org.spcrossfit.internal.learner;
