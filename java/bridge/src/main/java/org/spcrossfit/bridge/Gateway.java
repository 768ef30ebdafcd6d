package org.spcrossfit.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import py4j.GatewayServer;

/** The JVM behind the Python package. It lives as long as its standard input stays open. */
public final class Gateway {
  private final GatewayServer server;

  private Gateway(String token) throws IOException {
    server =
        new GatewayServer.GatewayServerBuilder(this)
            .javaAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))
            .javaPort(0)
            .authToken(token)
            .build();
  }

  /** A new call. Closed ones are forgotten here, whether or not Python has released them. */
  public Call newCall() {
    server
        .getGateway()
        .getBindings()
        .values()
        .removeIf(bound -> bound instanceof Call call && call.isClosed());
    return new Call();
  }

  /** Takes the directory for message files, which it deletes on exit. */
  public static void main(String[] arguments) throws IOException {
    if (arguments.length != 1) {
      System.err.println("Usage: Gateway DIRECTORY, with a token on standard input.");
      System.exit(2);
    }
    Path directory = Path.of(arguments[0]);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(directory)));
    Thread warmUp = new Thread(() -> warmUp(directory), "spcrossfit-warm-up");
    warmUp.setDaemon(true);
    warmUp.start();

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    String token = input.readLine();
    if (token == null || token.isBlank()) {
      System.err.println("The first line of standard input must be the gateway's token.");
      System.exit(2);
    }
    GatewayServer server = new Gateway(token).server;
    server.start();
    try {
      System.out.println(server.getListeningPort());
      System.out.flush();
      input.transferTo(Writer.nullWriter());
    } finally {
      System.exit(0);
    }
  }

  /**
   * A first fit is slow, so a small one overlaps with the time that Python takes to load and to
   * read the data.
   */
  private static void warmUp(Path directory) {
    try {
      Rehearsal.run(directory);
    } catch (IOException | InterruptedException | RuntimeException e) {
      // The first real call meets the same failure, and reports it.
    }
    if (System.getProperty("spcrossfit.archive") != null) {
      ClassArchive.refresh(
          System.getProperty("spcrossfit.archive"), System.getProperty("java.class.path"));
    }
  }

  private static void delete(Path directory) {
    // A second pass takes any file that a thread created during the first.
    for (int pass = 0; pass < 2 && Files.exists(directory); pass++) {
      try (Stream<Path> paths = Files.walk(directory)) {
        paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      } catch (IOException | UncheckedIOException e) {
        // A file vanished under the walk.
      }
    }
  }
}
