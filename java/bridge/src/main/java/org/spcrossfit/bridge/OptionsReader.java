package org.spcrossfit.bridge;

import static java.util.Map.entry;
import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.PairCorrelation;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.support.Bundle;

/** Reads the options of a request by their snake_case names. {@link Options} checks the values. */
final class OptionsReader {
  /** Beyond this, a double no longer tells neighbouring whole numbers apart. */
  private static final double LARGEST_SEED = 0x1p53;

  private static final Set<String> PARTS =
      Set.of(
          "start/names",
          "start/values",
          "learner/k",
          "learner/bandwidth",
          "learner/kernel",
          "learner/order");

  private interface Setter {
    Options set(Options options, String name);
  }

  private final Bundle given;
  private final Regressor hostLearner;
  private final Map<String, Setter> setters;

  private OptionsReader(Bundle given, PairCorrelation hostPcf, Regressor hostLearner) {
    this.given = given;
    this.hostLearner = hostLearner;
    this.setters =
        new TreeMap<>(
            Map.ofEntries(
                entry("approx", text(Options::approx)),
                entry("clusters", text(Options::clusters)),
                entry("covariance", text(Options::covariance)),
                entry("dummies", text(Options::dummies)),
                entry("dummy_count", whole(Options::dummyCount)),
                entry("fold_labels", (o, name) -> o.foldLabels(given.ints(name))),
                entry("folds", whole(Options::folds)),
                entry("intensity", text(Options::intensity)),
                entry("learner", (o, name) -> o.learner(learner())),
                entry("max_iterations", whole(Options::maxIterations)),
                entry("method", text(Options::method)),
                entry("nu", number(Options::nu)),
                entry("pcf", (o, name) -> isSet(name, "a function") ? o.pcf(hostPcf) : o),
                entry("pcf_correction", (o, name) -> o.pcfCorrection(isSet(name, "true or false"))),
                entry("repeats", whole(Options::repeats)),
                entry("resolution", whole(Options::resolution)),
                entry("rmax", number(Options::rmax)),
                entry("seed", (o, name) -> o.seed(seed(given))),
                entry("start", (o, name) -> start(o)),
                entry("taper", number(Options::taper)),
                entry("test_function", this::testFunction),
                entry("threads", whole(Options::threads)),
                entry("tiles", text(Options::tiles)),
                entry("time_steps", whole(Options::timeSteps)),
                entry("working_grid", this::workingGrid)));
  }

  /**
   * The options in {@code given}, whose names have no prefix.
   *
   * @param hostPcf used if the user gave a pair correlation
   * @param hostLearner used if the user gave a learner of their own
   */
  static Options read(Bundle given, PairCorrelation hostPcf, Regressor hostLearner) {
    return new OptionsReader(given, hostPcf, hostLearner).read();
  }

  /** The entry {@code seed}. */
  static long seed(Bundle given) {
    double seed = given.number("seed");
    if (seed != Math.rint(seed) || Math.abs(seed) > LARGEST_SEED) {
      throw input("seed must be a whole number no larger than 2^53, but is %s.", seed);
    }
    return (long) seed;
  }

  private Options read() {
    for (String name : given.entries().keySet()) {
      if (!setters.containsKey(name) && !PARTS.contains(name)) {
        throw input(
            "Unknown option \"%s\". The options are: %s.",
            name, String.join(", ", setters.keySet()));
      }
    }
    Options options = Options.defaults();
    for (Map.Entry<String, Setter> setter : setters.entrySet()) {
      String name = setter.getKey();
      if (given.has(name) || !given.under(name).isEmpty()) {
        options = setter.getValue().set(options, name);
      }
    }
    return options;
  }

  private Setter text(BiFunction<Options, String, Options> setter) {
    return (options, name) -> setter.apply(options, given.string(name));
  }

  private Setter whole(BiFunction<Options, Integer, Options> setter) {
    return (options, name) -> setter.apply(options, given.integer(name));
  }

  private Setter number(BiFunction<Options, Double, Options> setter) {
    return (options, name) -> setter.apply(options, given.number(name));
  }

  private boolean isSet(String name, String expected) {
    boolean numeric = !(given.entries().get(name) instanceof String[]);
    double[] value = numeric ? given.doubles(name) : new double[0];
    if (value.length != 1 || (value[0] != 0 && value[0] != 1)) {
      throw input("%s must be %s.", name, expected);
    }
    return value[0] == 1;
  }

  /** Its columns arrive with the design, so there is nothing to set. */
  private Options testFunction(Options options, String name) {
    isSet(name, "a formula");
    return options;
  }

  private Options workingGrid(Options options, String name) {
    int[] size = given.ints(name);
    if (size.length != 1 && size.length != 2) {
      throw input("working_grid must be one number, or two: its columns and rows.");
    }
    return options.workingGrid(size[0], size[size.length - 1]);
  }

  private Options start(Options options) {
    List<String> names = given.has("start/names") ? given.strings("start/names") : List.of();
    if (given.has("start") || names.size() != given.doubles("start/values").length) {
      throw input("start must give each parameter's name with one starting value.");
    }
    Options result = options;
    for (int i = 0; i < names.size(); i++) {
      if (result.start().containsKey(names.get(i))) {
        throw input("start names %s twice. Give it one value.", names.get(i));
      }
      result = result.start(names.get(i), given.doubles("start/values")[i]);
    }
    return result;
  }

  private Learner learner() {
    Bundle settings = given.under("learner");
    String kind = given.string("learner");
    return switch (kind.toLowerCase(Locale.ROOT)) {
      case "spline" -> settings.has("k") ? Learner.spline(settings.integer("k")) : Learner.spline();
      case "kernel" ->
          Learner.kernel(
              settings.has("kernel") ? settings.string("kernel") : "gaussian",
              settings.has("order") ? settings.integer("order") : 2,
              settings.has("bandwidth") ? settings.doubles("bandwidth") : new double[0]);
      case "host" -> Learner.of(hostLearner);
      default ->
          throw input(
              "Unknown learner \"%s\". Choose spline or kernel, or give a learner object.", kind);
    };
  }
}
