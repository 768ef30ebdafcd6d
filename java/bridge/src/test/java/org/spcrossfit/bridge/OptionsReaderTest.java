package org.spcrossfit.bridge;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Bundle;

class OptionsReaderTest {
  private static Options read(Bundle given) {
    return OptionsReader.read(given, (r, lag) -> 1, new HostRegressor(Hosts.SILENT));
  }

  private static String refusal(Bundle given) {
    return assertThrows(SpcrossfitException.class, () -> read(given)).getMessage();
  }

  @Test
  void everyOptionOfTheJavaApiHasItsName() {
    String message = refusal(new Bundle().put("fold", 2));
    assertTrue(message.startsWith("Unknown option \"fold\". The options are: "));
    List<String> listed = Arrays.asList(message.split("[:,.] ?", -1));
    Arrays.stream(Options.class.getMethods())
        .filter(method -> method.getReturnType() == Options.class && method.getParameterCount() > 0)
        .map(Method::getName)
        .filter(name -> !name.equals("intensityFunction"))
        .map(name -> name.replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT))
        .forEach(name -> assertTrue(listed.contains(name), name));
  }

  @Test
  void valuesArriveInEitherNumericType() {
    Options options =
        read(
            new Bundle()
                .put("folds", 3)
                .putInts("rmax", 7)
                .put("seed", -0x1p53)
                .putInts("pcf_correction", 0)
                .put("working_grid", 10, 5)
                .putStrings("learner", "kernel")
                .put("learner/bandwidth", 0.5, 2)
                .putStrings("start/names", "b", "a")
                .put("start/values", 1, 2));
    assertEquals(3, options.folds());
    assertEquals(7, options.rmax());
    assertEquals(-(1L << 53), options.seed());
    assertFalse(options.pcfCorrection());
    assertArrayEquals(new int[] {10, 5}, options.workingGrid());
    assertEquals(Learner.kernel("gaussian", 2, 0.5, 2), options.learner());
    assertEquals(
        List.of(Map.entry("b", 1.0), Map.entry("a", 2.0)), List.copyOf(options.start().entrySet()));
  }

  @Test
  void badValuesNameTheirOption() {
    assertTrue(refusal(new Bundle().put("seed", 1.5)).startsWith("seed must be a whole number"));
    assertTrue(refusal(new Bundle().put("seed", 0x1p54)).contains("2^53"));
    assertTrue(refusal(new Bundle().put("seed", Double.NaN)).contains("2^53"));
    assertTrue(refusal(new Bundle().put("folds", 2.5)).startsWith("folds must be a whole number"));
    assertTrue(refusal(new Bundle().putStrings("pcf_correction", "no")).contains("true or false"));
    assertTrue(refusal(new Bundle().putStrings("learner", "forest")).contains("\"forest\""));
    assertTrue(refusal(new Bundle().put("start", 1)).contains("each parameter's name"));
    assertTrue(refusal(new Bundle().put("learner/depth", 1)).contains("Unknown option"));
  }
}
