package org.spcrossfit.bridge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Keeps an archive of the classes that a first fit loads, from which the next JVM starts sooner.
 *
 * <p>A host names the file in {@code -XX:SharedArchiveFile}, and the JVM ignores one that is
 * missing or stale. It is only a cache, so nothing here reports a failure.
 */
public final class ClassArchive {
  /** One for each installation. Those of any others are removed, oldest first. */
  private static final int MOST_KEPT = 4;

  private static final String STAMP = ".stamp";
  private static final int PATIENCE_SECONDS = 60;

  private ClassArchive() {}

  /**
   * Unless the archive is of this Java and this jar, has a process of its own make it, and does not
   * wait.
   */
  public static void refresh(String archive, String jar) {
    try {
      Path stamp = Path.of(archive + STAMP);
      String current =
          String.join(
              "\n",
              System.getProperty("java.home"),
              System.getProperty("java.vm.version"),
              jar,
              Files.getLastModifiedTime(Path.of(jar)).toString());
      if (Files.exists(stamp) && Files.readString(stamp).equals(current)) {
        return;
      }
      // Written first, so that sessions that start together, or a Java that cannot make one, try
      // only once.
      Files.createDirectories(stamp.getParent());
      Files.writeString(stamp, current);
      Files.deleteIfExists(Path.of(archive));
      // Inside some builds of R, the thread that waits for a process cannot start on a small stack.
      System.setProperty("jdk.lang.processReaperUseDefaultStackSize", "true");
      java("-Xmx32m", "-cp", jar, ClassArchive.class.getName(), archive, jar)
          .getOutputStream()
          .close();
    } catch (IOException | RuntimeException e) {
      // The next start is then as slow as this one.
    }
  }

  /** Takes the archive and the jar. The archive appears whole or not at all. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path archive = Path.of(arguments[0]);
    Path scratch = Files.createTempDirectory(archive.getParent(), "making");
    Path made = scratch.resolve("classes.jsa");
    try {
      Process rehearsal =
          java(
              "-Xmx256m",
              "-XX:TieredStopAtLevel=1",
              "-XX:ArchiveClassesAtExit=" + made,
              "--add-opens=java.base/java.nio=ALL-UNNAMED",
              "-cp",
              arguments[1],
              Rehearsal.class.getName(),
              scratch.toString());
      if (rehearsal.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS) && rehearsal.exitValue() == 0) {
        Files.move(made, archive, StandardCopyOption.ATOMIC_MOVE);
      }
      rehearsal.destroyForcibly();
    } finally {
      Files.deleteIfExists(made);
      Files.deleteIfExists(scratch);
    }
    removeOldest(archive.getParent());
  }

  private static void removeOldest(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      for (Path stamp :
          files
              .filter(file -> file.toString().endsWith(".jsa" + STAMP))
              .sorted(Comparator.comparingLong(file -> -file.toFile().lastModified()))
              .skip(MOST_KEPT)
              .toList()) {
        Files.deleteIfExists(
            Path.of(stamp.toString().substring(0, stamp.toString().length() - STAMP.length())));
        Files.deleteIfExists(stamp);
      }
    }
  }

  private static Process java(String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:-UsePerfData"));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .start();
  }
}
