package org.spcrossfit.api;

import java.util.Locale;

/** A failure that the user can act on. The message names the cause and the cure. */
public final class SpcrossfitException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong, for callers that react to some failures. */
  public enum Kind {
    INPUT,
    CONVERGENCE,
    MEMORY,
    CANCELLED
  }

  private final Kind kind;

  /** A failure of the given kind. */
  public SpcrossfitException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  /** Bad data or options; the arguments are those of {@link String#format}. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static SpcrossfitException input(String format, Object... arguments) {
    return new SpcrossfitException(Kind.INPUT, String.format(Locale.ROOT, format, arguments));
  }

  /** A solver that did not settle; the arguments are those of {@link String#format}. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static SpcrossfitException convergence(String format, Object... arguments) {
    return new SpcrossfitException(Kind.CONVERGENCE, String.format(Locale.ROOT, format, arguments));
  }

  /** What went wrong. */
  public Kind kind() {
    return kind;
  }
}
