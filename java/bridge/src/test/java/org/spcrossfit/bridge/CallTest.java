package org.spcrossfit.bridge;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.bridge.Hosts.SILENT;

import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Bundle;

class CallTest {
  private static final Operation ECHO = (request, host, workers) -> request;

  /** Every type, empty and across several copy blocks, with awkward values. */
  static Bundle sample() {
    return new Bundle()
        .put("long", new SplittableRandom(1).doubles(20_001).toArray())
        .put("odd", Double.NaN, -0.0, Double.NEGATIVE_INFINITY, Double.MIN_VALUE)
        .put("none")
        .putInts("a/ints", new SplittableRandom(2).ints(16_384).toArray())
        .putInts("a/none")
        .putStrings("text", "", "höhe", "森林 🌲", "a\nb")
        .putStrings("blank", "")
        .putStrings("no_text");
  }

  @AfterEach
  void allArrowMemoryIsFree() {
    assertEquals(0, Vectors.ALLOCATOR.getAllocatedMemory());
  }

  @Test
  void valuesCrossUnchanged() {
    try (Call call = new Call()) {
      call.putInts("long", 1);
      Hosts.put(call, sample());
      call.putDoubles("d", 0.5);
      call.putInts("i", 2);
      call.putStrings("s", "three");
      call.launch(ECHO);
      Bundle expected = sample().put("d", 0.5).putInts("i", 2).putStrings("s", "three");
      Hosts.assertSameContent(expected, Hosts.finish(call, SILENT, "done"));
    }
  }

  @Test
  void aRequestLeavesArrowMemoryBeforeTheWorkStarts() {
    Bundle reply = Hosts.reply("version", sample(), SILENT);
    assertEquals(0, reply.number("arrow_bytes"));
    assertTrue(reply.string("version").matches("\\d+\\.\\d+\\.\\d+.*"));
  }

  @Test
  void questionsFromManyThreadsGetTheirOwnAnswers() {
    try (Call call = new Call()) {
      call.launch(
          (request, host, workers) ->
              new Bundle()
                  .putInts(
                      "squares",
                      workers
                          .withThreads(8)
                          .map(200, i -> host.ask(new Bundle().putInts("i", i)).integer("square"))
                          .stream()
                          .mapToInt(i -> i)
                          .toArray()));
      Host squarer =
          asked -> new Bundle().putInts("square", asked.integer("i") * asked.integer("i"));
      assertArrayEquals(
          IntStream.range(0, 200).map(i -> i * i).toArray(),
          Hosts.finish(call, squarer, "done").ints("squares"));
    }
  }

  @Test
  void closingStopsWorkThatIsRunning() throws InterruptedException {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch stopped = new CountDownLatch(1);
    try (Call call = new Call()) {
      call.launch(
          (request, host, workers) -> {
            workers.report("spinning", 0.25);
            started.countDown();
            try {
              while (true) {
                workers.checkpoint();
              }
            } finally {
              stopped.countDown();
            }
          });
      started.await();
      assertEquals("running", call.await(1));
      assertEquals("spinning", call.stage());
      assertEquals(0.25, call.progress());
    }
    assertTrue(stopped.await(30, TimeUnit.SECONDS));
  }

  @Test
  void closingReleasesEveryThreadThatWaitsToAsk() throws InterruptedException {
    CountDownLatch stopped = new CountDownLatch(1);
    try (Call call = new Call()) {
      call.launch(
          (request, host, workers) -> {
            try {
              return workers.withThreads(4).map(4, i -> host.ask(sample())).get(0);
            } finally {
              stopped.countDown();
            }
          });
      assertEquals("ask", call.await(30_000));
      Hosts.put(call, sample());
    }
    assertTrue(stopped.await(30, TimeUnit.SECONDS));
  }

  @Test
  void failuresHaveAKindAndNoTrace() {
    Bundle stuck =
        failure(
            (request, host, workers) -> {
              throw SpcrossfitException.convergence("No luck after %d steps.", 3);
            });
    assertEquals("convergence", stuck.string("kind"));
    assertEquals("No luck after 3 steps.", stuck.string("message"));

    Bundle full = failure((request, host, workers) -> request.put("x", new double[-1 >>> 1]));
    assertEquals("memory", full.string("kind"));
    assertTrue(full.string("message").contains("Raise the limit"));

    Bundle bug = failure((request, host, workers) -> request.putInts("x", Integer.parseInt("q")));
    assertEquals("internal", bug.string("kind"));
    assertTrue(bug.string("message").contains("CallTest.java"));
    assertFalse(bug.string("message").contains("\n"));
  }

  @Test
  void badDataFailsTheCallAndNotThePut() {
    Bundle request = sample().putStrings("levels", "a", null);
    assertTrue(Hosts.refusal("version", request, SILENT).contains("levels has a missing value"));
    assertTrue(Hosts.refusal("fly", sample(), SILENT).contains("Unknown operation \"fly\""));
  }

  @Test
  void breachesOfTheProtocolThrow() {
    Call call = new Call();
    assertThrows(IllegalStateException.class, call::answer);
    assertThrows(IllegalStateException.class, () -> call.await(1));
    call.close();
    call.close();
    assertThrows(IllegalStateException.class, () -> call.putInts("late", new int[1]));
    assertThrows(IllegalStateException.class, () -> call.start("version"));
  }

  private static Bundle failure(Operation operation) {
    try (Call call = new Call()) {
      call.launch(operation);
      return Hosts.finish(call, SILENT, "error");
    }
  }
}
