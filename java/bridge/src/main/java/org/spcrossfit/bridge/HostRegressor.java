package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.support.Bundle;

/** The user's own learner, by the questions {@code learn} and {@code apply}. */
final class HostRegressor implements Regressor {
  /** The number of the learner that a saved fit holds. */
  static final int STORED = -1;

  /** A fitted learner that the host holds under a number. */
  record Held(Host host, int id) implements Fitted {
    @Override
    public double[] predict(double[][] features) {
      double[] prediction = host.ask(question("apply", id, features)).doubles("prediction");
      if (prediction.length != features[0].length) {
        throw input(
            "The learner gave %d predictions for %d rows. It must give one for each row.",
            prediction.length, features[0].length);
      }
      return prediction;
    }
  }

  private final Host host;
  private final AtomicInteger nextId = new AtomicInteger();

  HostRegressor(Host host) {
    this.host = host;
  }

  @Override
  public Fitted fit(Task task, double[][] features, double[] response, double[] weight) {
    int id = nextId.getAndIncrement();
    host.ask(
        question("learn", id, features)
            .putStrings("task", task.name().toLowerCase(Locale.ROOT))
            .put("response", response)
            .put("weight", weight));
    return new Held(host, id);
  }

  private static Bundle question(String kind, int id, double[][] features) {
    Bundle question = new Bundle().putStrings("ask", kind).putInts("id", id);
    for (int j = 0; j < features.length; j++) {
      question.put("features/" + j, features[j]);
    }
    return question;
  }
}
