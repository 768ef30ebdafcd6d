package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Intervals;
import org.spcrossfit.internal.geometry.Period;

/** The period cut into slices, on each of which every layer is constant. */
final class Timeline {
  private final Intervals axis;
  private final int[][] offsets;

  /** Cuts at the layers' breaks, and at {@code extra} unless that is null. */
  Timeline(Domain domain, Intervals extra) {
    Period period = domain.period();
    List<Intervals> parts = new ArrayList<>();
    for (Layer layer : domain.layers()) {
      if (layer.variesInTime()) {
        requireSpan(layer, period);
        parts.add(layer.slices());
      }
    }
    if (extra != null) {
      parts.add(extra);
    }
    axis = Intervals.overlay(period.start(), period.end(), parts);
    offsets =
        domain.layers().stream()
            .map(l -> IntStream.range(0, size()).map(k -> l.timeOffset(centre(k))).toArray())
            .toArray(int[][]::new);
  }

  /** Also cut into {@code steps} equal parts. */
  static Timeline inSteps(Domain domain, int steps) {
    return inSteps(domain, domain.period().start(), domain.period().length() / steps, steps);
  }

  /** Also cut at every whole number. */
  static Timeline inUnits(Domain domain) {
    Period period = domain.period();
    return inSteps(domain, Math.floor(period.start()), 1, (int) period.length() + 2);
  }

  private static Timeline inSteps(Domain domain, double start, double step, int steps) {
    return new Timeline(domain, Intervals.halfOpen(Intervals.regular(start, step, steps).edges()));
  }

  int size() {
    return axis.size();
  }

  double centre(int slice) {
    return axis.centre(slice);
  }

  double start(int slice) {
    return axis.edge(slice);
  }

  double duration(int slice) {
    return axis.width(slice);
  }

  double[] breaks() {
    return axis.edges();
  }

  /** The slice of a time, or -1 outside the period. */
  int sliceOf(double t) {
    return axis.locate(t);
  }

  /** Where a slice starts in a layer's array. */
  int offset(int layer, int slice) {
    return offsets[layer][slice];
  }

  private static void requireSpan(Layer layer, Period period) {
    Intervals slices = layer.slices();
    if (slices.locate(period.start()) < 0 || slices.locate(period.end()) < 0) {
      throw input(
          "The covariate %s covers the times %s, which does not span the period, %s. Extend the"
              + " covariate or shorten the period.",
          layer.name(),
          period.clock().span(slices.edge(0), slices.edge(slices.size())),
          period.describe());
    }
  }
}
