package org.spcrossfit.studies;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;

/** Repeats an experiment on all cores. Results depend on the seed alone. */
final class Runner {
  private static final int BAR = 30;

  private final int runs;
  private final long seed;
  private final Path fields;
  private final Path data;
  private final List<String> failures = new ArrayList<>();

  Runner(int runs, long seed, Path fields, Path data) {
    this.data = data;
    this.runs = runs;
    this.seed = seed;
    this.fields = fields;
  }

  int runs() {
    return runs;
  }

  /** A seed of its own for each label, so that rows are independent of each other. */
  long seed(String label) {
    return seed << Integer.SIZE | Integer.toUnsignedLong(label.hashCode());
  }

  /** The file of Lin and Kang's covariate fields, if one was given. */
  Optional<Path> fields() {
    return Optional.ofNullable(fields);
  }

  /** The directory that placebo-data.R has filled. */
  Path data() {
    return data;
  }

  /** Options for one run: its own seed, and one thread, since the runs fill the cores. */
  Options options(Options base, int run) {
    return base.seed(seed << Integer.SIZE | run).threads(1);
  }

  /** The results of all runs, in order. Refused fits are left out, and listed under the table. */
  <T> List<T> each(String label, IntFunction<T> experiment) {
    var refused = new ConcurrentSkipListMap<Integer, String>();
    AtomicInteger done = new AtomicInteger();
    List<T> results =
        IntStream.range(0, runs)
            .parallel()
            .mapToObj(
                run -> {
                  try {
                    return Optional.of(experiment.apply(run));
                  } catch (SpcrossfitException e) {
                    refused.put(run, e.getMessage());
                    return Optional.<T>empty();
                  } finally {
                    progress(label, done);
                  }
                })
            .flatMap(Optional::stream)
            .toList();
    if (!refused.isEmpty()) {
      failures.add(
          "%s: %d of %d runs failed and are left out. Run %d: %s"
              .formatted(
                  label,
                  refused.size(),
                  runs,
                  refused.firstKey(),
                  refused.firstEntry().getValue()));
    }
    return results;
  }

  /** Prints a table, and the failures since the last one. */
  void print(Table table) {
    System.out.println(table);
    failures.forEach(failure -> System.out.println(failure + "\n"));
    failures.clear();
  }

  @SuppressWarnings("SystemConsoleNull") // From Java 22 a redirected bar is merely redrawn too.
  private synchronized void progress(String label, AtomicInteger counter) {
    int done = counter.incrementAndGet();
    int filled = (int) ((long) BAR * done / runs);
    if (done == runs || (System.console() != null && done % Math.max(1, runs / 100) == 0)) {
      System.err.printf(
          "\r[%s%s] %d/%d %s%s",
          "#".repeat(filled),
          " ".repeat(BAR - filled),
          done,
          runs,
          label,
          done == runs ? "\n" : "");
    }
  }
}
