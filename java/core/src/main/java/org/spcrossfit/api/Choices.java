package org.spcrossfit.api;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import org.spcrossfit.internal.choice.Choice;

/** Checks on option values, with the messages that every language shows. */
final class Choices {
  private Choices() {}

  static String one(String option, String value, Choice[] allowed) {
    return one(option, value, Choice.labels(allowed));
  }

  static String one(String option, String value, List<String> allowed) {
    for (String choice : allowed) {
      if (choice.equalsIgnoreCase(value)) {
        return choice;
      }
    }
    throw input("Unknown %s \"%s\". Choose one of: %s.", option, value, String.join(", ", allowed));
  }

  static int between(String option, int value, int least, int most) {
    if (value < least || value > most) {
      throw input("%s must be between %d and %d, but is %d.", option, least, most, value);
    }
    return value;
  }

  static double positive(String option, double value) {
    if (!(value > 0) || Double.isInfinite(value)) {
      throw input("%s must be a positive number, but is %s.", option, value);
    }
    return value;
  }
}
