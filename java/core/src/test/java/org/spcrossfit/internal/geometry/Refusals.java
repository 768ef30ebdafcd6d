package org.spcrossfit.internal.geometry;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.function.Executable;
import org.spcrossfit.api.SpcrossfitException;

/** Assertions on what users are told. */
public final class Refusals {
  private Refusals() {}

  public static void assertRefused(String words, Executable work) {
    assertMentions(words, List.of(assertThrows(SpcrossfitException.class, work).getMessage()));
  }

  public static void assertMentions(String words, List<String> messages) {
    assertTrue(messages.stream().anyMatch(m -> m.contains(words)), words + " not in " + messages);
  }
}
