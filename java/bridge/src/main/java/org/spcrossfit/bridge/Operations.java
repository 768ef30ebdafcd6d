package org.spcrossfit.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.spcrossfit.internal.support.Bundle;

/** The operations of docs/bridge.md, by name. */
final class Operations {
  private Operations() {}

  static Operation named(String name) {
    return switch (name) {
      case "version" -> (request, host, workers) -> version();
      default -> throw input("Unknown operation \"%s\". Reinstall the package.", name);
    };
  }

  private static Bundle version() {
    Runtime runtime = Runtime.getRuntime();
    runtime.gc();
    try (InputStream version = Operations.class.getResourceAsStream("version.txt")) {
      return new Bundle()
          .putStrings("version", new String(version.readAllBytes(), UTF_8).strip())
          .putStrings("java", System.getProperty("java.version"))
          .put("max_heap", (double) runtime.maxMemory())
          .put("heap_used", (double) (runtime.totalMemory() - runtime.freeMemory()))
          .put("arrow_bytes", (double) Vectors.ALLOCATOR.getAllocatedMemory());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
