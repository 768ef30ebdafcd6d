package org.spcrossfit.bridge;

import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Workers;

/** Turns a request into its reply, on the call's own thread. */
@FunctionalInterface
interface Operation {
  Bundle run(Bundle request, Host host, Workers workers);
}
