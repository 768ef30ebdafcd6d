package org.spcrossfit.bridge;

import org.spcrossfit.internal.support.Bundle;

/** The R or Python process, as an operation sees it. */
@FunctionalInterface
interface Host {
  /** Waits for the answer. Any thread may ask; the host gets one question at a time. */
  Bundle ask(Bundle question);
}
