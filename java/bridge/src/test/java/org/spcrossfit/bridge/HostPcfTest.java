package org.spcrossfit.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.spcrossfit.api.PairCorrelation;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Bundle;

class HostPcfTest {
  private static HostPcf tabulated(PairCorrelation truth, double duration) {
    Host host =
        question -> {
          double[] r = question.doubles("r");
          double[] lag = duration > 0 ? question.doubles("lag") : new double[r.length];
          double[] g = new double[r.length];
          Arrays.setAll(g, i -> truth.at(r[i], lag[i]));
          return new Bundle().put("g", g);
        };
    return new HostPcf(host, 1000, duration);
  }

  @Test
  void smallAndLargeClustersAreEquallyAccurate() {
    for (double scale : new double[] {0.1, 300}) {
      PairCorrelation truth = (r, lag) -> 1 + Math.exp(-r * r / scale / scale - lag / 2);
      HostPcf inSpace = tabulated(truth, 0);
      HostPcf inTime = tabulated(truth, 365);
      for (double r = 0; r < 3 * scale; r += scale / 7) {
        assertEquals(truth.at(r, 0), inSpace.at(r, 0), 2e-6);
        assertEquals(truth.at(r, 0), inTime.at(r, 0), 2e-4);
        assertEquals(truth.at(r, 1.3), inTime.at(r, 1.3), 2e-4);
      }
    }
  }

  @Test
  void aFormulaNeedNotBeDefinedAtZero() {
    assertEquals(2, tabulated((r, lag) -> 1 + Math.sin(r) / r, 0).at(0, 0), 1e-6);
  }

  @Test
  void impossibleValuesAreRefusedWithTheirPlace() {
    for (double bad : new double[] {-1, Double.NaN, Double.POSITIVE_INFINITY}) {
      HostPcf pcf = tabulated((r, lag) -> r < 500 ? 1 : bad, 0);
      String message = assertThrows(SpcrossfitException.class, () -> pcf.at(1, 0)).getMessage();
      assertTrue(message.startsWith("pcf is " + bad + " at distance 500."), message);
    }
  }
}
