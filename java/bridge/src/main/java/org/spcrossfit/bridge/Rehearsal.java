package org.spcrossfit.bridge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Bundle;

/**
 * A small fit from a file, through the bridge. It loads the classes that a user's first fit needs.
 */
public final class Rehearsal {
  private static final int SIDE = 40;
  private static final int EVENTS = 600;

  private Rehearsal() {}

  /** Takes a directory for its files. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    run(Path.of(arguments[0]));
  }

  static void run(Path directory) throws IOException, InterruptedException {
    Random random = new Random(1);
    double[] parents = random.doubles(2 * EVENTS / 20, 0.1, 0.9).toArray();
    double[] x =
        IntStream.range(0, EVENTS)
            .mapToDouble(i -> parents[i / 20] + 0.02 * random.nextGaussian())
            .toArray();
    double[] y =
        IntStream.range(0, EVENTS)
            .mapToDouble(i -> parents[(EVENTS + i) / 20] + 0.02 * random.nextGaussian())
            .toArray();
    Path table =
        Files.writeString(
            directory.resolve("rehearsal.csv"),
            IntStream.range(0, EVENTS)
                .mapToObj(i -> (float) x[i] + "," + (float) y[i])
                .collect(Collectors.joining("\n", "x,y\n", "\n")));
    Path file = directory.resolve("rehearsal.arrow");
    try {
      Bundle named =
          new Bundle().putStrings("path", table.toString()).putStrings("name", "rehearsal.csv");
      call("file_kind", named, file);
      call("read_table", named.putInts("all", 1).putStrings("wanted").putStrings("as_text"), file);
      call(
          "roles",
          new Bundle()
              .putStrings("names", "x", "y")
              .putStrings("what", "the points")
              .putStrings("needs", "places"),
          file);
      Bundle request =
          new Bundle()
              .put("events/x", x)
              .put("events/y", y)
              .put("window/box", 0, 0, 1, 1)
              .putStrings("formula", "a + s(z)")
              .putInts("options/seed", 1);
      for (int k = 0; k < 2; k++) {
        String name = k == 0 ? "a" : "z";
        request
            .putStrings("reads/" + k + "/names", name)
            .putAll(
                "layers/" + k,
                new Bundle()
                    .putStrings("name", name)
                    .put("grid", 0, 0, 1.0 / SIDE, 1.0 / SIDE)
                    .putInts("dim", SIDE, SIDE)
                    .putInts("y_fastest", 0));
      }
      call("fit", request, file);
    } finally {
      Files.deleteIfExists(table);
      Files.deleteIfExists(file);
    }
  }

  private static void call(String operation, Bundle request, Path file)
      throws InterruptedException {
    try (Call call = new Call()) {
      send(call, request, file);
      call.start(operation);
      for (String state = ""; !state.equals("done"); ) {
        state = call.await(1000);
        if (state.equals("error")) {
          throw new IllegalStateException(call.getStrings("message")[0]);
        }
        if (state.equals("ask")) {
          send(call, design(call.getInts("index/0")), file);
          call.answer();
        }
      }
      call.types();
    }
  }

  private static void send(Call call, Bundle bundle, Path file) {
    Message message = new Message();
    try {
      message.addAll(bundle);
      IpcFiles.write(message, file);
      call.putFile(file.toString());
    } finally {
      message.clear();
    }
  }

  private static Bundle design(int[] pixel) {
    double[] a = Arrays.stream(pixel).mapToDouble(k -> Math.sin(0.3 * (k % SIDE))).toArray();
    double[] z = Arrays.stream(pixel).mapToDouble(k -> Math.cos(0.005 * k)).toArray();
    return new Bundle()
        .putAll("target", new Bundle().putStrings("names", "a").put("0", a).putInts("term", 0))
        .putAll("terms/0", new Bundle().putStrings("label", "a").putStrings("variables", "a"))
        .putAll(
            "smooths/0",
            new Bundle().putStrings("label", "s(z)").putStrings("names", "z").put("0", z))
        .putAll("samples/0", new Bundle().putStrings("name", "z").put("values", z));
  }
}
