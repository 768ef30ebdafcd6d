/**
 * The options of a fit, its exception, and what a user's own learner or function implements.
 *
 * @serial exclude
 */
package org.spcrossfit.api;
