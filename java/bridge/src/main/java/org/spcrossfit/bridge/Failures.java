package org.spcrossfit.bridge;

import java.io.UncheckedIOException;
import java.util.Locale;
import org.apache.arrow.memory.OutOfMemoryException;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Bundle;

/** Describes any failure as a kind and a message that is ready to show, with no stack trace. */
final class Failures {
  private static final int DEEPEST_CAUSE = 8;

  private Failures() {}

  static Bundle describe(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < DEEPEST_CAUSE; depth++) {
      if (cause instanceof SpcrossfitException known) {
        return error(known.kind().name().toLowerCase(Locale.ROOT), known.getMessage());
      }
      if (cause instanceof OutOfMemoryError || cause instanceof OutOfMemoryException) {
        return error(
            "memory",
            "Java ran out of memory with a heap limit of "
                + (Runtime.getRuntime().maxMemory() >> 20)
                + " MB. Raise the limit (-Xmx), or make the job smaller.");
      }
      if (cause instanceof UncheckedIOException io) {
        return error(
            "internal",
            "A temporary file could not be read or written ("
                + io.getCause().getMessage()
                + "). Check that the temporary directory exists and has room.");
      }
      cause = cause.getCause();
    }
    return error(
        "internal",
        "spcrossfit met an internal error: "
            + failure.getClass().getSimpleName()
            + (failure.getMessage() == null ? "" : " (" + failure.getMessage() + ")")
            + origin(failure)
            + ". This is a bug; please report it with the call that caused it.");
  }

  /** The innermost line of our own code, which is what a bug report needs of the trace. */
  private static String origin(Throwable failure) {
    for (StackTraceElement frame : failure.getStackTrace()) {
      String owner = frame.getClassName();
      if (owner.startsWith("org.spcrossfit.") && !owner.contains(".shaded.")) {
        return " in " + frame.getFileName() + ", line " + frame.getLineNumber();
      }
    }
    return "";
  }

  private static Bundle error(String kind, String message) {
    return new Bundle().putStrings("kind", kind).putStrings("message", message);
  }
}
