package org.spcrossfit.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Starts a real gateway, and speaks Py4J's line protocol to it. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GatewayTest {
  private static final String TOKEN = "the-token";
  private static final String CLOSED = "closed";
  private static final String NEW_CALL = "c\nt\nnewCall\ne";

  @TempDir Path parent;
  private Path directory;
  private Process gateway;

  private static final class Client implements AutoCloseable {
    private final Socket socket;
    private final BufferedReader replies;

    Client(int port) throws IOException {
      socket = new Socket(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port);
      replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    /** A reply starts with !y for success and !x for failure. */
    String send(String command) throws IOException {
      try {
        socket.getOutputStream().write((command + "\n").getBytes(UTF_8));
        return Objects.requireNonNullElse(replies.readLine(), CLOSED);
      } catch (SocketException reset) {
        return CLOSED;
      }
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }

  @BeforeEach
  void launch() throws IOException {
    directory = Files.createDirectory(parent.resolve("messages"));
    gateway =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-opens=java.base/java.nio=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Gateway.class.getName(),
                directory.toString())
            .start();
  }

  @AfterEach
  void stop() {
    gateway.destroyForcibly();
  }

  @Test
  void refusesCallersWithoutTheToken() throws IOException {
    int port = port();
    for (String opening : new String[] {NEW_CALL, "A\nanother-token"}) {
      try (Client client = new Client(port)) {
        assertFalse(client.send(opening).startsWith("!y"));
        assertEquals(CLOSED, client.send(NEW_CALL));
      }
    }
  }

  @Test
  void servesSilentlyForgetsClosedCallsAndCleansUp() throws IOException, InterruptedException {
    try (Client client = new Client(port())) {
      assertEquals("!yv", client.send("A\n" + TOKEN));
      String call = "c\n" + client.send(NEW_CALL).substring("!yr".length()) + "\n";
      assertEquals("!yv", client.send(call + "start\nsversion\ne"));
      assertEquals("!ysdone", client.send(call + "await\ni60000\ne"));
      assertTrue(client.send(NEW_CALL).startsWith("!yr"));
      Path reply = directory.resolve("reply.arrow");
      assertEquals("!yv", client.send(call + "writeFile\ns" + reply + "\ne"));
      assertTrue(Files.exists(reply));
      assertEquals("!yv", client.send(call + "close\ne"));
      assertTrue(client.send(NEW_CALL).startsWith("!yr"));
      assertTrue(client.send(call + "stage\ne").contains("does not exist"));

      gateway.getOutputStream().close();
      assertEquals(0, gateway.waitFor());
    }
    assertFalse(Files.exists(directory));
    assertEquals("", new String(gateway.getErrorStream().readAllBytes(), UTF_8));
  }

  @Test
  void neverListensWithoutAToken() throws IOException, InterruptedException {
    gateway.getOutputStream().write('\n');
    gateway.getOutputStream().flush();
    assertEquals(2, gateway.waitFor());
    assertEquals(-1, gateway.getInputStream().read());
    assertFalse(Files.exists(directory));
  }

  private int port() throws IOException {
    gateway.getOutputStream().write((TOKEN + "\n").getBytes(UTF_8));
    gateway.getOutputStream().flush();
    return Integer.parseInt(gateway.inputReader(UTF_8).readLine());
  }
}
