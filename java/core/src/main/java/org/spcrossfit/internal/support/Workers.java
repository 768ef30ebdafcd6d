package org.spcrossfit.internal.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.spcrossfit.api.SpcrossfitException;

/**
 * The threads, cancellation and progress of one job. Work is cut into pieces whose bounds depend on
 * its size alone, and sums are taken in order, so results never depend on the thread count.
 */
public final class Workers {
  private static final int LEAST_ROWS = 4096;
  private static final int MOST_PIECES = 64;
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "spcrossfit-worker");
            thread.setDaemon(true);
            return thread;
          });

  /** Work on the rows {@code from} (inclusive) to {@code to} (exclusive). */
  @FunctionalInterface
  public interface Range {
    void run(int from, int to);
  }

  /** Work that adds its rows' contributions to {@code sums}. */
  @FunctionalInterface
  public interface RangeSum {
    void add(int from, int to, double[] sums);
  }

  private static final class Status {
    volatile boolean cancelled;
    volatile double progress;
    volatile String stage = "";
  }

  private final int threads;
  private final Status status;
  private final boolean reports;

  /** A new job on this many threads; 0 means all cores. */
  public Workers(int threads) {
    this(threads, new Status(), true);
  }

  private Workers(int threads, Status status, boolean reports) {
    this.threads = threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
    this.status = status;
    this.reports = reports;
  }

  /** The same job on another number of threads. */
  public Workers withThreads(int count) {
    return new Workers(count, status, reports);
  }

  /** For a part of this job that is itself one of many parallel tasks: one thread, no progress. */
  public Workers serial() {
    return new Workers(1, status, false);
  }

  /** For a part of this job whose own progress would hide that of the whole. */
  public Workers silent() {
    return new Workers(threads, status, false);
  }

  public int threads() {
    return threads;
  }

  public void cancel() {
    status.cancelled = true;
  }

  /** Throws if the job was cancelled. Any loop that can run for a second must call it. */
  public void checkpoint() {
    if (status.cancelled || Thread.currentThread().isInterrupted()) {
      throw new SpcrossfitException(SpcrossfitException.Kind.CANCELLED, "The job was cancelled.");
    }
  }

  public void report(String stage, double progress) {
    if (reports) {
      status.stage = stage;
      status.progress = progress;
    }
  }

  public double progress() {
    return status.progress;
  }

  public String stage() {
    return status.stage;
  }

  /** Runs tasks 0 to {@code count - 1}. If some fail, the first of them is rethrown. */
  public void each(int count, IntConsumer task) {
    Batch batch = new Batch(count, task);
    for (int helper = 1; helper < Math.min(threads, count); helper++) {
      POOL.execute(batch::drain);
    }
    batch.drain();
    batch.finish();
  }

  /** The results of tasks 0 to {@code count - 1}, in order. */
  public <T> List<T> map(int count, IntFunction<T> task) {
    List<T> results = new ArrayList<>(java.util.Collections.nCopies(count, null));
    each(count, i -> results.set(i, task.apply(i)));
    return results;
  }

  /** Covers {@code rows} rows with disjoint ranges. */
  public void ranges(int rows, Range work) {
    int pieces = pieces(rows);
    each(pieces, i -> work.run(bound(rows, pieces, i), bound(rows, pieces, i + 1)));
  }

  /** The {@code length} sums over {@code rows} rows. */
  public double[] sum(int rows, int length, RangeSum work) {
    int pieces = pieces(rows);
    double[][] parts = new double[pieces][];
    each(
        pieces,
        i -> {
          parts[i] = new double[length];
          work.add(bound(rows, pieces, i), bound(rows, pieces, i + 1), parts[i]);
        });
    double[] total = parts[0];
    for (double[] part : Arrays.asList(parts).subList(1, pieces)) {
      for (int k = 0; k < length; k++) {
        total[k] += part[k];
      }
    }
    return total;
  }

  private static int pieces(int rows) {
    return Math.max(1, Math.min(MOST_PIECES, Integer.highestOneBit(rows / LEAST_ROWS)));
  }

  private static int bound(int rows, int pieces, int piece) {
    return (int) ((long) rows * piece / pieces);
  }

  /** Tasks that any thread may claim. The caller works too, so nested batches cannot deadlock. */
  private final class Batch {
    private final int count;
    private final IntConsumer task;
    private final AtomicInteger next = new AtomicInteger();
    private int done;
    private volatile int firstFailed = Integer.MAX_VALUE;
    private Throwable failure;

    Batch(int count, IntConsumer task) {
      this.count = count;
      this.task = task;
    }

    void drain() {
      for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
        Throwable thrown = null;
        try {
          if (i < firstFailed) {
            checkpoint();
            task.accept(i);
          }
        } catch (RuntimeException | Error e) {
          thrown = e;
        }
        completed(i, thrown);
      }
    }

    private synchronized void completed(int index, Throwable thrown) {
      if (thrown != null && index < firstFailed) {
        firstFailed = index;
        failure = thrown;
      }
      if (++done == count) {
        notifyAll();
      }
    }

    synchronized void finish() {
      boolean interrupted = false;
      while (done < count) {
        try {
          wait();
        } catch (InterruptedException e) {
          interrupted = true;
          cancel();
        }
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      if (failure instanceof Error error) {
        throw error;
      }
      if (failure != null) {
        throw (RuntimeException) failure;
      }
    }
  }
}
