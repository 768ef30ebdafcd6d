package org.spcrossfit.internal.choice;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One value of an option that users choose by name. */
public interface Choice {
  /** The constant's own name. */
  String name();

  /** The name as users write it. */
  default String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  static List<String> labels(Choice[] all) {
    return Arrays.stream(all).map(Choice::label).toList();
  }

  /** The choice with this label, in any case of letters. */
  static <C extends Choice> Optional<C> find(C[] all, String label) {
    return Arrays.stream(all).filter(choice -> choice.label().equalsIgnoreCase(label)).findFirst();
  }
}
