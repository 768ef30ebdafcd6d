/**
 * Carries requests from R and Python to the core, as named Arrow vectors. It converts and calls,
 * and decides nothing. docs/bridge.md gives the protocol.
 */
package org.spcrossfit.bridge;
