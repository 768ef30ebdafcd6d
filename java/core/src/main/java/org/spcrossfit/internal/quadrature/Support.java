package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/** The part of space and time in which events count: in the window, with every covariate known. */
final class Support {
  final Domain domain;
  final Mosaic mosaic;

  /** Cut at the layers' breaks alone; null for a spatial pattern. */
  final Timeline timeline;

  /** Each cell's area, or 0 if its nearest sample is missing. */
  final double[] cellArea;

  final double[] pixelArea;
  final double measure;
  final List<String> warnings;
  final List<String> notes = new ArrayList<>();

  /** The layers with missing values that the mosaic does not settle: in time, and at samples. */
  private final int[] gapsInTime;

  private final int[] gapsInSamples;

  Support(Domain domain, int resolution, Workers workers) {
    this.domain = domain;
    List<Layer> layers = domain.layers();
    timeline = domain.period() == null ? null : new Timeline(domain, null);
    mosaic = new Mosaic(domain, timeline, resolution, workers);
    warnings = new ArrayList<>(mosaic.warnings);
    notes.addAll(mosaic.notes);
    int[] gappy = IntStream.range(0, layers.size()).filter(k -> layer(k).hasMissing()).toArray();
    gapsInTime = Arrays.stream(gappy).filter(k -> layer(k).variesInTime()).toArray();
    gapsInSamples = Arrays.stream(gappy).filter(k -> layer(k).isSampled()).toArray();
    cellArea = gapsInSamples.length == 0 ? mosaic.area : sampledAreas(workers);
    pixelArea = mosaic.byPixel(cellArea);
    double area = sum(cellArea, workers);
    if (gapsInSamples.length > 0) {
      warnOfLoss(area / sum(mosaic.area, workers), "window's area", gapsInSamples);
    }
    measure = timeline == null ? area : volume(area, workers);
    if (domain.window() == null) {
      notes.add(
          "No window was given, so the study region is "
              + (domain.polygons().isEmpty()
                  ? "where the rasters are defined."
                  : "the union of the polygons."));
    }
  }

  Layer layer(int number) {
    return domain.layers().get(number);
  }

  /** Whether every layer that varies in time has a value on a cell during a slice. */
  boolean known(int cell, Timeline slices, int slice) {
    for (int k : gapsInTime) {
      if (layer(k).isMissing(mosaic.offset(k, cell) + slices.offset(k, slice))) {
        return false;
      }
    }
    return true;
  }

  /** Whether every sampled layer has a value at its sample nearest to a point. */
  boolean sampled(double x, double y) {
    for (int k : gapsInSamples) {
      if (layer(k).isMissing(layer(k).placeOffset(x, y))) {
        return false;
      }
    }
    return true;
  }

  /**
   * The cell of a point in the support, {@link Mosaic#OUTSIDE} or {@link Mosaic#NO_VALUE}. The time
   * must be in the period, and is ignored for a spatial pattern.
   */
  int cellOf(double x, double y, double t) {
    int cell = mosaic.cellOf(x, y);
    if (cell < 0) {
      return cell;
    }
    boolean known = gapsInTime.length == 0 || known(cell, timeline, timeline.sliceOf(t));
    return known && sampled(x, y) ? cell : Mosaic.NO_VALUE;
  }

  private double[] sampledAreas(Workers workers) {
    double[] areas = new double[mosaic.size()];
    workers.ranges(
        areas.length,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            areas[cell] = sampled(mosaic.x(cell), mosaic.y(cell)) ? mosaic.area[cell] : 0;
          }
        });
    return areas;
  }

  private double volume(double area, Workers workers) {
    double full = area * domain.period().length();
    boolean stacks = Arrays.stream(gapsInTime).anyMatch(k -> layer(k).variesInSpace());
    double lost = 0;
    for (int slice = 0; slice < timeline.size() && gapsInTime.length > 0; slice++) {
      workers.checkpoint();
      for (int cell = 0; cell < (stacks ? cellArea.length : 1); cell++) {
        if (!known(cell, timeline, slice)) {
          lost += (stacks ? cellArea[cell] : area) * timeline.duration(slice);
        }
      }
    }
    if (lost > 0) {
      warnOfLoss(1 - lost / full, stacks ? "space-time volume" : "period", gapsInTime);
    }
    return full - lost;
  }

  private void warnOfLoss(double keptShare, String whole, int[] layers) {
    String names =
        Arrays.stream(layers).mapToObj(k -> layer(k).name()).collect(Collectors.joining(", "));
    if (keptShare < 1e-12) {
      throw input(
          "Values of %s are missing over the whole %s. Check that covariate.", names, whole);
    }
    if (keptShare < 1) {
      warnings.add(
          String.format(
              "%s of the %s was left out, because values are missing in %s.",
              Wording.percent(1 - keptShare), whole, names));
    }
  }

  private static double sum(double[] values, Workers workers) {
    Workers.RangeSum part = (from, to, sums) -> sums[0] = Arrays.stream(values, from, to).sum();
    return workers.sum(values.length, 1, part)[0];
  }
}
