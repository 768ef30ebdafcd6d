package org.spcrossfit.bridge;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.spcrossfit.internal.support.Bundle;

/** Plays the host's side of a call, as the R package does. */
final class Hosts {
  static final Host SILENT =
      question -> {
        throw new AssertionError("Unexpected question: " + question.string("ask"));
      };

  private Hosts() {}

  static void put(Call call, Bundle message) {
    message
        .entries()
        .forEach(
            (name, values) -> {
              if (values instanceof double[] doubles) {
                call.putDoubles(name, doubles);
              } else if (values instanceof int[] ints) {
                call.putInts(name, ints);
              } else {
                call.putStrings(name, (String[]) values);
              }
            });
  }

  static Bundle get(Call call) {
    Bundle message = new Bundle();
    String[] names = call.names();
    String[] types = call.types();
    for (int i = 0; i < names.length; i++) {
      switch (types[i]) {
        case "double" -> message.put(names[i], call.getDoubles(names[i]));
        case "int" -> message.putInts(names[i], call.getInts(names[i]));
        default -> message.putStrings(names[i], call.getStrings(names[i]));
      }
    }
    return message;
  }

  /** Answers questions until the call ends, which it must do in the given state. */
  static Bundle finish(Call call, Host host, String expected) {
    try {
      String state;
      for (state = call.await(60_000); state.equals("ask"); state = call.await(60_000)) {
        put(call, host.ask(get(call)));
        call.answer();
      }
      Bundle reply = get(call);
      assertEquals(expected, state, () -> reply.has("message") ? reply.string("message") : "");
      return reply;
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  static Bundle run(String operation, Bundle request, Host host, String expected) {
    try (Call call = new Call()) {
      put(call, request);
      call.start(operation);
      return finish(call, host, expected);
    }
  }

  static Bundle reply(String operation, Bundle request, Host host) {
    return run(operation, request, host, "done");
  }

  /** The message of the input error that the request must cause. */
  static String refusal(String operation, Bundle request, Host host) {
    Bundle error = run(operation, request, host, "error");
    assertEquals("input", error.string("kind"), error.string("message"));
    return error.string("message");
  }

  static void assertSameContent(Bundle expected, Bundle actual) {
    assertEquals(expected.entries().keySet(), actual.entries().keySet());
    expected
        .entries()
        .forEach(
            (name, values) ->
                assertArrayEquals(
                    new Object[] {values}, new Object[] {actual.entries().get(name)}, name));
  }
}
