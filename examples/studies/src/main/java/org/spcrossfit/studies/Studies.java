package org.spcrossfit.studies;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Runs simulation studies by name, and prints their tables as Markdown. */
public final class Studies {
  private static final Map<String, Study> STUDIES = new LinkedHashMap<>();

  private record Study(int runs, Consumer<Runner> body) {}

  static {
    STUDIES.put("placebo", new Study(300, PlaceboStudy::run));
    STUDIES.put("scales", new Study(1000, ScalesStudy::run));
    STUDIES.put("lin-kang-authors", new Study(1000, LinKangStudy::asTheAuthorsRanIt));
    STUDIES.put("lin-kang", new Study(1000, LinKangStudy::withDefaults));
    STUDIES.put("auto", new Study(1000, AutoStudy::run));
    STUDIES.put("guan", new Study(1000, GuanStudy::run));
    STUDIES.put("learners", new Study(500, LearnerStudy::run));
    STUDIES.put("curvature", new Study(1000, CurvatureStudy::run));
    STUDIES.put("bands", new Study(200, LearnerStudy::bands));
    STUDIES.put("quasi", new Study(300, QuasiStudy::run));
    STUDIES.put("space-time", new Study(500, SpaceTimeStudy::coverage));
    STUDIES.put("replicates", new Study(500, SpaceTimeStudy::replicates));
    STUDIES.put("dummies", new Study(500, SpaceTimeStudy::dummies));
  }

  private Studies() {}

  public static void main(String[] args) {
    List<String> names = new ArrayList<>();
    int runs = 0;
    long seed = 1;
    Path fields = null;
    Path data = Path.of("build", "placebo");
    for (Deque<String> rest = new ArrayDeque<>(List.of(args)); !rest.isEmpty(); ) {
      String word = rest.pop();
      switch (word) {
        case "--runs" -> runs = Integer.parseInt(value(word, rest, "[1-9]\\d{1,6}|[2-9]"));
        case "--seed" -> seed = Long.parseLong(value(word, rest, "\\d{1,9}"));
        case "--fields" -> fields = Path.of(value(word, rest, ".+"));
        case "--data" -> data = Path.of(value(word, rest, ".+"));
        default -> names.add(word);
      }
    }
    names.stream().filter(n -> !STUDIES.containsKey(n)).forEach(n -> refuse("Unknown: " + n));
    if (fields != null && !Files.isReadable(fields)) {
      refuse("Cannot read " + fields);
    }
    if ((names.isEmpty() || names.contains("placebo")) && !Files.isDirectory(data)) {
      refuse("There are no real patterns in " + data + "; placebo-data.R writes them");
    }
    for (String name : names.isEmpty() ? STUDIES.keySet() : names) {
      Study study = STUDIES.get(name);
      long start = System.nanoTime();
      study.body().accept(new Runner(runs > 0 ? runs : study.runs(), seed, fields, data));
      System.err.printf("%s took %.0f s.%n", name, (System.nanoTime() - start) / 1e9);
    }
  }

  private static String value(String option, Deque<String> rest, String pattern) {
    if (rest.isEmpty() || !rest.peek().matches(pattern)) {
      refuse(option + " needs a valid value");
    }
    return rest.pop();
  }

  private static void refuse(String cause) {
    System.err.printf(
        "%s.%nUsage: Studies [--runs N] [--seed N] [--fields CSV] [--data DIR] [STUDY...]%n"
            + "With no study named, all are run: %s.%n",
        cause, String.join(", ", STUDIES.keySet()));
    System.exit(2);
  }
}
