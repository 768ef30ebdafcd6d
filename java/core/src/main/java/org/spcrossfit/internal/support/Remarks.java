package org.spcrossfit.internal.support;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** What there is to tell the user: notes on choices made, and warnings of loss or doubt. */
public record Remarks(List<String> notes, List<String> warnings) implements Serializable {
  /** Empty, to be added to. */
  public Remarks() {
    this(new ArrayList<>(), new ArrayList<>());
  }

  public void addAll(Remarks other) {
    notes.addAll(other.notes);
    warnings.addAll(other.warnings);
  }

  public Bundle toBundle() {
    return new Bundle().putStrings("notes", notes).putStrings("warnings", warnings);
  }
}
