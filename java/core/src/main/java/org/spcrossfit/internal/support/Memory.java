package org.spcrossfit.internal.support;

import java.util.Locale;
import org.spcrossfit.api.SpcrossfitException;

/** Refuses work that cannot fit in the heap, before it starts. */
public final class Memory {
  private static final double MEGABYTE = 1 << 20;

  private Memory() {}

  /** Throws unless the heap's limit is at least {@code bytes}; {@code job} describes the work. */
  public static void require(double bytes, String job) {
    double limit = Runtime.getRuntime().maxMemory();
    if (bytes > limit) {
      throw new SpcrossfitException(
          SpcrossfitException.Kind.MEMORY,
          String.format(
              Locale.ROOT,
              "%s needs about %.0f MB of Java heap, but the limit is %.0f MB. Raise the limit"
                  + " (-Xmx), or make the job smaller.",
              job,
              bytes / MEGABYTE,
              limit / MEGABYTE));
    }
  }
}
