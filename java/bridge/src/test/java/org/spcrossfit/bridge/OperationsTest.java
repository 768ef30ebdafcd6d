package org.spcrossfit.bridge;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.bridge.Hosts.SILENT;
import static org.spcrossfit.bridge.Hosts.refusal;
import static org.spcrossfit.bridge.Hosts.reply;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.spcrossfit.internal.support.Bundle;

class OperationsTest {
  private final Scene parametric = new Scene(false);
  private final Scene smooth = new Scene(true);

  private static Bundle poisson() {
    return Scene.request().putStrings("options/clusters", "Poisson");
  }

  private static Bundle withModel(Bundle request, Bundle fit) {
    return request.putAll("model", fit.under("model"));
  }

  @Test
  void aTwoLevelFitMatchesItsClosedForm() {
    double north = Scene.northCount();
    double south = Scene.southCount();
    assertTrue(north > 1.5 * south, "The simulated raster must keep its orientation.");
    Bundle fit = reply("fit", poisson(), parametric);
    assertArrayEquals(
        new double[] {Math.log(2 * south), Math.log(north / south)}, fit.doubles("coef"), 1e-7);
    assertEquals(Math.sqrt(1 / north + 1 / south), fit.doubles("se")[1], 1e-7);
    assertEquals(
        Set.of("ask", "rows", "index/0", "index_of", "sample"),
        parametric.questions.get(0).entries().keySet());

    Bundle places =
        withModel(poisson(), fit)
            .put("at/count", 3)
            .put("at/x", 0.3, 0.3, 9)
            .put("at/y", 0.1, 0.9, 9);
    assertArrayEquals(
        new double[] {2 * south, 2 * north, Double.NaN},
        reply("predict", places, parametric).doubles("intensity"),
        1e-4);
    double[] map = reply("predict", withModel(poisson(), fit), parametric).doubles("intensity");
    assertEquals(2 * south, map[0], 1e-4);

    Bundle test =
        new Bundle()
            .putStrings("terms", "north")
            .putStrings("names", fit.strings("names"))
            .putStrings("term_of", fit.strings("names"));
    List.of("coef", "vcov", "df").forEach(name -> test.put(name, fit.doubles(name)));
    double z = fit.doubles("coef")[1] / fit.doubles("se")[1];
    assertEquals(z * z, reply("wald", test, SILENT).number("statistic"), 1e-8);
  }

  @Test
  void aFittedModelCanBeInspectedAndSimulated() {
    Bundle request = withModel(poisson(), reply("fit", poisson(), smooth));
    double events = Scene.EVENTS.doubles("x").length;
    assertEquals(
        "s(wave)", reply("curves", request.put("level", 0.9), smooth).string("curves/0/label"));
    assertEquals(0, Arrays.stream(reply("diagnose", request, smooth).doubles("residual")).sum(), 1);
    assertEquals(events, Arrays.stream(reply("nodes", request, smooth).doubles("count")).sum());
    Bundle drawn = reply("simulate_fit", request.put("nsim", 100).put("seed", 2), smooth);
    assertEquals(events, drawn.ints("pattern").length / 100.0, 4 * Math.sqrt(events / 100));
    assertEquals(99, Arrays.stream(drawn.ints("pattern")).max().orElseThrow());
  }

  @Test
  void aKnownPcfIsAskedForOnceAndSaved() {
    Bundle request = Scene.request().put("options/pcf", 1);
    Bundle fit = reply("fit", request, parametric);
    assertEquals(1, parametric.questions.stream().filter(q -> q.has("r")).count());
    double[] r = {0, 0.01, 0.05, 0.3};
    Bundle saved = new Bundle().putAll("clusters", fit.under("model/clusters")).put("r", r);
    assertArrayEquals(
        Arrays.stream(r).map(Scene::g).toArray(),
        reply("pair_correlation", saved, SILENT).doubles("g"),
        1e-3);
    withModel(request, fit).put("nsim", 1).put("seed", 1);
    assertTrue(refusal("simulate_fit", request, parametric).contains("does not define a process"));
  }

  @Test
  void aHostsLearnerIsNumberedAndRecalled() {
    Bundle request = poisson().putStrings("options/learner", "host").put("options/folds", 2);
    Bundle fit = reply("fit", request, smooth);
    assertTrue(
        smooth.questions.stream()
            .filter(q -> q.has("task") && q.string("task").equals("rate"))
            .anyMatch(q -> q.integer("id") == fit.integer("learner")));
    smooth.questions.clear();
    reply("predict", withModel(request, fit), smooth);
    assertEquals(
        List.of(HostRegressor.STORED),
        smooth.questions.stream().filter(q -> q.has("id")).map(q -> q.integer("id")).toList());
  }

  @Test
  void aGroupThatFailsDoesNotStopTheOthers() {
    int[] group = IntStream.range(0, Scene.EVENTS.doubles("x").length).map(i -> 1).toArray();
    Bundle request = poisson().putInts("events/group", group).putStrings("groups", "none", "all");
    Bundle groups = reply("fit_groups", request, smooth);
    assertTrue(groups.has("fits/0/error"));
    assertArrayEquals(
        reply("fit", poisson(), smooth).doubles("coef"), groups.doubles("fits/1/coef"));
  }

  @Test
  void badRequestsNameTheirCause() {
    assertTrue(refusal("fit", poisson().put("events/y", 1, 2), SILENT).contains("but 2 y"));
    assertTrue(refusal("fit", poisson().put("window/box", 0, 1), SILENT).contains("xmin, ymin"));
    Host scalar = question -> parametric.ask(question).put("target/0", 1);
    assertTrue(refusal("fit", poisson(), scalar).contains("north gave 1 values for 400 places"));
    Bundle extra =
        new Bundle()
            .put("window/box", 0, 0, 1, 1)
            .put("intensity/values", 10)
            .putStrings("clusters", "Poisson")
            .putStrings("parameters/names", "kappa")
            .put("parameters/values", 5);
    assertTrue(refusal("simulate", extra, SILENT).contains("no parameter kappa"));
  }

  @Test
  void expressionsGiveTheirNames() {
    Bundle request = new Bundle().putStrings("expression", "exp(eta) * (1 + a * dist)");
    assertEquals(List.of("a", "dist"), reply("names", request, SILENT).strings("names"));
  }

  @Test
  void callsLeaveNoStateAndNoMemoryBehind() {
    Bundle first = reply("fit", Scene.request(), smooth);
    // Were any call kept, its ballast alone would pass the limit after a few.
    double[] ballast = new double[1 << 17];
    double before = 0;
    for (int run = 0; run < 330; run++) {
      if (run == 30) {
        before = reply("version", new Bundle(), SILENT).number("heap_used");
      }
      Bundle request = poisson().put("ballast", ballast).put("options/seed", run);
      if (run % 3 == 0) {
        assertFalse(refusal("fit", request.put("options/folds", 0), SILENT).isEmpty());
      } else {
        reply("fit", request, new Scene(run % 3 == 1));
      }
    }
    Bundle after = reply("version", new Bundle(), SILENT);
    assertEquals(0, after.number("arrow_bytes"));
    assertTrue(after.number("heap_used") - before < 4e6, "Grew from " + before);
    Hosts.assertSameContent(first, reply("fit", Scene.request(), smooth));
  }
}
