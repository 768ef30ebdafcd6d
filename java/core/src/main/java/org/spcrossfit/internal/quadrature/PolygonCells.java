package org.spcrossfit.internal.quadrature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.Pieces;
import org.spcrossfit.internal.geometry.PolygonCutter;
import org.spcrossfit.internal.geometry.PolygonIndex;
import org.spcrossfit.internal.geometry.UnionWindow;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.geometry.ZoneCode;
import org.spcrossfit.internal.support.Wording;
import org.spcrossfit.internal.support.Workers;

/**
 * The pieces into which a domain's polygons, and its window's outline, cut the slots of an overlay.
 */
final class PolygonCells {
  /** A share of the region this small is rounding in the polygons' coordinates. */
  static final double SLIVER = 1e-6;

  /** Less than this is the slivers that digitising or a change of projection leaves. */
  static final double NOTABLE_GAP = 1e-4;

  final Pieces pieces;

  /** The window as given, or else the union of the first polygons. */
  final Window window;

  private final List<Layer> layers;
  private final List<PolygonIndex> indexes;
  private final ZoneCode codes;

  /** Each layer's set of polygons, or -1. */
  private final int[] setOf;

  /** The set whose polygons are the window, or -1 if the window has no outline. */
  private final int windowSet;

  @SuppressWarnings("ReferenceEquality")
  PolygonCells(Domain domain, Overlay overlay, Workers workers) {
    layers = domain.layers();
    List<Features> sets = new ArrayList<>(domain.polygons());
    indexes = sets.stream().map(PolygonIndex::new).toList();
    setOf =
        layers.stream()
            .mapToInt(
                layer ->
                    IntStream.range(0, indexes.size())
                        .filter(set -> sets.get(set) == layer.polygons())
                        .findFirst()
                        .orElse(-1))
            .toArray();
    Window given = domain.window();
    windowSet = given == null ? 0 : given.isOutlined() ? sets.size() : -1;
    if (windowSet == sets.size()) {
      sets.add(Features.of(given));
    }
    codes = new ZoneCode(sets);
    pieces =
        PolygonCutter.cut(
            sets,
            overlay.columns,
            overlay.rows,
            (x, y) ->
                !domain.inside()
                    || (given == null ? indexes.get(0).at(x, y) >= 0 : given.contains(x, y)),
            workers);
    window =
        given != null
            ? given
            : new UnionWindow(indexes.get(0), Arrays.stream(windowAreas(overlay)).sum());
  }

  /**
   * Whether there are polygons, or a site at a slot's centre might be outside a window that it must
   * be in.
   */
  static boolean needed(Domain domain) {
    return !domain.polygons().isEmpty()
        || (domain.inside() && domain.window() != null && domain.window().isOutlined());
  }

  /** The window's area in each slot. */
  double[] windowAreas(Overlay overlay) {
    if (windowSet < 0) {
      return window.cellAreas(overlay.columns, overlay.rows);
    }
    double[] areas = new double[overlay.size()];
    for (int piece = 0; piece < pieces.size(); piece++) {
      areas[pieces.slot()[piece]] += inWindow(piece) ? pieces.area()[piece] : 0;
    }
    return areas;
  }

  boolean inWindow(int piece) {
    return windowSet < 0 || codes.polygon(pieces.zone()[piece], windowSet) >= 0;
  }

  /** Whether a point is in the window, given its {@link #zoneAt}. */
  boolean inWindow(double x, double y, long zone) {
    return window instanceof UnionWindow ? codes.polygon(zone, 0) >= 0 : window.contains(x, y);
  }

  /** The first layer of polygons that has no value on a piece, or -1. */
  int lacking(int piece) {
    for (int k = 0; k < setOf.length; k++) {
      if (setOf[k] >= 0 && (polygon(k, piece) < 0 || layers.get(k).isMissing(polygon(k, piece)))) {
        return k;
      }
    }
    return -1;
  }

  /** A layer's polygon on a piece, or -1. */
  int polygon(int layer, int piece) {
    return codes.polygon(pieces.zone()[piece], setOf[layer]);
  }

  int polygonAt(int layer, double x, double y) {
    return indexes.get(setOf[layer]).at(x, y);
  }

  /** The code of the pieces that a point of the window may be in. */
  long zoneAt(double x, double y) {
    long code = windowSet == indexes.size() ? codes.of(windowSet, 0) : 0;
    for (int set = 0; set < indexes.size(); set++) {
      code += codes.of(set, indexes.get(set).at(x, y));
    }
    return code;
  }

  /** Names the overlaps and the rings that cross themselves. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    for (int set = 0; set < indexes.size(); set++) {
      Pieces.Flaws flaws = pieces.flaws().get(set);
      if (flaws.overlap > SLIVER * window.area()) {
        warnings.add(
            "The polygons of %s overlap on an area of %s of the window's, as those in rows %d and %d do. There the earlier row gives the value."
                .formatted(
                    names(set),
                    Wording.percent(flaws.overlap / window.area()),
                    flaws.first + 1,
                    flaws.second + 1));
      }
      if (flaws.tangle > SLIVER * window.area()) {
        warnings.add(
            "Some polygons of %s cross themselves, as the one in row %d does. A place counts as inside if a line from it crosses the boundary an odd number of times. Repair them (sf::st_make_valid, shapely.make_valid) to choose otherwise."
                .formatted(names(set), flaws.tangled + 1));
      }
    }
    return warnings;
  }

  String names(int set) {
    return Wording.list(
        IntStream.range(0, setOf.length)
            .filter(k -> setOf[k] == set)
            .mapToObj(k -> layers.get(k).name())
            .toList());
  }
}
