package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.List;

/** What a fit has to tell its user: notes on choices made, and warnings of loss or doubt. */
record Remarks(List<String> notes, List<String> warnings) {
  Remarks() {
    this(new ArrayList<>(), new ArrayList<>());
  }
}
