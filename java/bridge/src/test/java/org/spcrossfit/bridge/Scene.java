package org.spcrossfit.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Bundle;

/** A host with two rasters on the unit square, and a Poisson pattern that depends on them. */
final class Scene implements Host {
  static final int SIDE = 20;

  /** 1 on the northern half. Like most files, the rasters start at the north. */
  private static final double[] NORTH =
      IntStream.range(0, SIDE * SIDE).mapToDouble(i -> i < SIDE * SIDE / 2 ? 1 : 0).toArray();

  private static final double[] WAVE =
      IntStream.range(0, SIDE * SIDE).mapToDouble(i -> Math.sin(1.7 * i)).toArray();

  static final Bundle EVENTS =
      Hosts.reply(
          "simulate",
          new Bundle()
              .putAll("intensity", support())
              .put("intensity/values", Arrays.stream(NORTH).map(v -> 300 + 300 * v).toArray())
              .putStrings("clusters", "Poisson")
              .put("nsim", 1)
              .put("seed", 1),
          Hosts.SILENT);

  final List<Bundle> questions = new ArrayList<>();
  private final boolean smooth;

  /** The formula is north, with s(wave) if {@code smooth}. */
  Scene(boolean smooth) {
    this.smooth = smooth;
  }

  private static Bundle support() {
    return new Bundle()
        .put("grid", 0, 1, 1.0 / SIDE, -1.0 / SIDE)
        .putInts("dim", SIDE, SIDE)
        .putInts("y_fastest", 0);
  }

  static Bundle request() {
    return new Bundle()
        .put("events/x", EVENTS.doubles("x"))
        .put("events/y", EVENTS.doubles("y"))
        .put("window/box", 0, 0, 1, 1)
        .putAll("layers/0", support().putStrings("name", "north"))
        .putAll("layers/1", support().putStrings("name", "wave"))
        .putStrings("formula", "north")
        .put("options/seed", 1);
  }

  static double northCount() {
    return (double) Arrays.stream(EVENTS.doubles("y")).filter(y -> y > 0.5).count();
  }

  static double southCount() {
    return EVENTS.doubles("y").length - northCount();
  }

  @Override
  public Bundle ask(Bundle question) {
    questions.add(question);
    return switch (question.string("ask")) {
      case "design" -> design(question);
      case "pcf" ->
          new Bundle().put("g", Arrays.stream(question.doubles("r")).map(Scene::g).toArray());
      case "learn" -> new Bundle();
      default ->
          new Bundle()
              .put(
                  "prediction",
                  Arrays.stream(question.doubles("features/0")).map(z -> 1 + z / 10).toArray());
    };
  }

  /** A Thomas process with kappa 50 and scale 0.03. */
  static double g(double r) {
    return 1 + Math.exp(-r * r / 0.0036) / (Math.PI * 50 * 0.0036);
  }

  private Bundle design(Bundle question) {
    Bundle answer =
        new Bundle()
            .putStrings("target/names", "north")
            .put("target/0", values(question, 0, NORTH))
            .putInts("target/term", 0)
            .putStrings("terms/0/label", "north")
            .putStrings("terms/0/variables", "north");
    return !smooth
        ? answer
        : answer
            .putStrings("smooths/0/label", "s(wave)")
            .putStrings("smooths/0/names", "wave")
            .put("smooths/0/0", values(question, 1, WAVE));
  }

  private static double[] values(Bundle question, int layer, double[] flat) {
    int[] index = question.ints("index/" + question.ints("index_of")[layer]);
    return Arrays.stream(index).mapToDouble(i -> flat[i]).toArray();
  }
}
