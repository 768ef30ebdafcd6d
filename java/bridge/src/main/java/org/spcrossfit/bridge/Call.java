package org.spcrossfit.bridge;

import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Workers;

/**
 * One request from R or Python, with its questions and its reply: the bridge's entry class, whose
 * protocol is in docs/bridge.md. The work runs on its own thread while the host polls.
 *
 * <p>Data that cannot be taken in makes no {@code put} throw: the call fails once it is sent, like
 * any other. Only a breach of the protocol throws. Arrow memory is touched under the lock alone, so
 * closing is safe at any time.
 */
public final class Call implements AutoCloseable {
  /** How long closing waits for the work to stop, so that the next call has the heap to itself. */
  private static final int STOP_MILLIS = 500;

  private enum State {
    NEW,
    RUNNING,
    ASK,
    DONE,
    ERROR
  }

  private final Message toJava = new Message();
  private final Message toHost = new Message();
  private final Workers workers = new Workers(0);
  private State state = State.NEW;
  private boolean asking;
  private volatile boolean closed;
  private Throwable refusal;
  private Thread thread;

  /** A call with an empty request. */
  public Call() {}

  /** Adds a vector to the message for Java. */
  public void putDoubles(String name, double[] values) {
    receive(() -> toJava.add(name, Vectors.of(name, values)));
  }

  /** Adds a vector of one value, which rJava passes as a scalar. */
  public void putDoubles(String name, double value) {
    putDoubles(name, new double[] {value});
  }

  /** Adds a vector to the message for Java. */
  public void putInts(String name, int[] values) {
    receive(() -> toJava.add(name, Vectors.of(name, values)));
  }

  /** Adds a vector of one value, which rJava passes as a scalar. */
  public void putInts(String name, int value) {
    putInts(name, new int[] {value});
  }

  /** Adds a vector to the message for Java. */
  public void putStrings(String name, String[] values) {
    receive(() -> toJava.add(name, Vectors.of(name, values)));
  }

  /** Adds a vector of one value, which rJava passes as a scalar. */
  public void putStrings(String name, String value) {
    putStrings(name, new String[] {value});
  }

  /** Adds every column of an IPC file, which may be deleted as soon as this returns. */
  public void putFile(String path) {
    receive(() -> IpcFiles.read(Path.of(path), toJava));
  }

  /** Sends the message as the request of the named operation. */
  public void start(String operation) {
    launch((request, host, job) -> Operations.named(operation).run(request, host, job));
  }

  /** Waits up to {@code millis} for the state ask, done or error; otherwise returns running. */
  public synchronized String await(int millis) throws InterruptedException {
    require(state != State.NEW, "The call has not started.");
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    while (state == State.RUNNING && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    return state.name().toLowerCase(Locale.ROOT);
  }

  /** The share of the work that is done, from 0 to 1. */
  public double progress() {
    return workers.progress();
  }

  /** A short label for the work in hand. */
  public String stage() {
    return workers.stage();
  }

  /** The names in the message from Java. */
  public synchronized String[] names() {
    return toHost.vectors().keySet().toArray(String[]::new);
  }

  /** The type of each of {@link #names()}: double, int or string. */
  public synchronized String[] types() {
    return toHost.types();
  }

  /** A vector of the message from Java. */
  public synchronized double[] getDoubles(String name) {
    return Vectors.doubles(toHost.get(name, Float8Vector.class));
  }

  /** A vector of the message from Java. */
  public synchronized int[] getInts(String name) {
    return Vectors.ints(toHost.get(name, IntVector.class));
  }

  /** A vector of the message from Java. */
  public synchronized String[] getStrings(String name) {
    return Vectors.strings(toHost.get(name, VarCharVector.class));
  }

  /** Writes the message from Java as an IPC file. */
  public synchronized void writeFile(String path) {
    IpcFiles.write(toHost, Path.of(path));
  }

  /** Sends the vectors put since the question as its answer. */
  public synchronized void answer() {
    require(state == State.ASK, "There is no question to answer.");
    toHost.clear();
    enter(State.RUNNING);
  }

  /** Cancels any work and frees all memory. It may be called again. */
  @Override
  public void close() {
    Thread running;
    synchronized (this) {
      closed = true;
      workers.cancel();
      toJava.clear();
      toHost.clear();
      enter(State.ERROR);
      running = thread;
      thread = null;
    }
    if (running != null) {
      try {
        running.join(STOP_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  boolean isClosed() {
    return closed;
  }

  synchronized void launch(Operation operation) {
    require(state == State.NEW, "A call starts only once.");
    enter(State.RUNNING);
    thread = new Thread(() -> work(operation), "spcrossfit-call");
    thread.setDaemon(true);
    thread.start();
  }

  private void work(Operation operation) {
    try {
      send(operation.run(take(), this::ask, workers), State.DONE);
    } catch (Throwable failure) {
      fail(failure);
    }
  }

  private synchronized void fail(Throwable failure) {
    try {
      send(Failures.describe(failure), State.ERROR);
    } finally {
      // Even if there is no memory left for the message, the host must stop waiting.
      enter(State.ERROR);
    }
  }

  private synchronized Bundle ask(Bundle question) {
    while (asking) {
      pause();
    }
    asking = true;
    try {
      send(question, State.ASK);
      while (state == State.ASK) {
        pause();
      }
      return take();
    } finally {
      asking = false;
      notifyAll();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // Its callers loop.
  private void pause() {
    workers.checkpoint();
    try {
      wait();
    } catch (InterruptedException e) {
      workers.cancel();
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void receive(Runnable put) {
    require(state == State.NEW || state == State.ASK, "The call is not waiting for data.");
    try {
      if (refusal == null) {
        put.run();
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      refusal = e;
      toJava.clear();
    }
  }

  private synchronized Bundle take() {
    workers.checkpoint();
    if (refusal instanceof SpcrossfitException known) {
      throw known;
    }
    if (refusal != null) {
      throw new IllegalStateException(refusal.toString(), refusal);
    }
    return toJava.drain();
  }

  private synchronized void send(Bundle message, State next) {
    if (!closed) {
      toHost.clear();
      toHost.addAll(message);
      enter(next);
    }
  }

  private void enter(State next) {
    state = next;
    notifyAll();
  }

  private static void require(boolean condition, String breach) {
    if (!condition) {
      throw new IllegalStateException(breach);
    }
  }
}
