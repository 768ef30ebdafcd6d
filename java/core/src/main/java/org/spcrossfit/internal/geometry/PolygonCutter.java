package org.spcrossfit.internal.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.internal.geometry.Pieces.Flaws;
import org.spcrossfit.internal.support.Workers;

/**
 * Overlays polygons on a lattice, exactly. It halves the lattice again and again, clipping the
 * rings as it goes, until few edges are left, and then sums {@link Trapezoids}. So the cost is
 * close to linear in the vertices, and gaps, overlaps and invalid rings need no repair first.
 */
public final class PolygonCutter {
  /** Says where a piece's point may lie. */
  @FunctionalInterface
  public interface PlaceTest {
    boolean allows(double x, double y);
  }

  /** Fixed, so that the result does not depend on the threads. */
  private static final int BANDS = 16;

  private static final int FEW_VERTICES = 64;

  /** Halving cannot part edges that meet at a point, or that coincide. */
  private static final int MOST_HALVINGS = 12;

  /** A share of a rectangle this small is rounding. */
  private static final double NOISE = 1e-10;

  /** A piece as it is summed, with the centroid of its largest trapezoid. */
  private static final class Tally {
    long zone;
    double area;
    double momentX;
    double momentY;
    double largest;
    double innerX;
    double innerY;
  }

  private final Intervals columns;
  private final Intervals rows;
  private final ZoneCode codes;
  private final PlaceTest allowed;
  private final Workers workers;
  private final List<Flaws> flaws;
  private final List<Tally> tallies = new ArrayList<>();
  private int[] slot = new int[256];
  private long[] zone = new long[256];
  private double[] numbers = new double[3 * 256];
  private int size;

  private PolygonCutter(
      List<Features> sets, Intervals columns, Intervals rows, PlaceTest allowed, Workers workers) {
    this.columns = columns;
    this.rows = rows;
    this.allowed = allowed;
    this.workers = workers;
    codes = new ZoneCode(sets);
    flaws = sets.stream().map(set -> new Flaws()).toList();
  }

  /** Where polygons of one set overlap, the first counts. */
  public static Pieces cut(
      List<Features> sets, Intervals columns, Intervals rows, PlaceTest allowed, Workers workers) {
    List<ClippedRing> rings = new ArrayList<>();
    for (int set = 0; set < sets.size(); set++) {
      for (int part = 0; part < sets.get(set).parts(); part++) {
        if (sets.get(set).isRing(part)) {
          rings.add(ClippedRing.of(set, sets.get(set), part));
        }
      }
    }
    int bands = Math.min(BANDS, rows.size());
    return joined(
        workers.map(
            bands,
            band -> {
              PolygonCutter cutter = new PolygonCutter(sets, columns, rows, allowed, workers);
              cutter.divide(
                  rings,
                  0,
                  columns.size(),
                  band * rows.size() / bands,
                  (band + 1) * rows.size() / bands);
              return cutter;
            }),
        columns.size() * rows.size());
  }

  private void divide(List<ClippedRing> outer, int west, int east, int south, int north) {
    double[] box = {columns.edge(west), rows.edge(south), columns.edge(east), rows.edge(north)};
    List<ClippedRing> rings = ClippedRing.within(outer, box);
    if (vertices(rings) == 0) {
      fill(
          zoneOf(
              rings,
              rings.stream().mapToInt(ClippedRing::winding).toArray(),
              (box[2] - box[0]) * (box[3] - box[1])),
          west,
          east,
          south,
          north);
    } else if (east - west == 1 && north - south == 1) {
      workers.checkpoint();
      tally(rings, box, 0);
      finish(south * columns.size() + west, columns.width(west) * rows.width(south));
    } else if (east - west >= north - south) {
      divide(rings, west, (west + east) / 2, south, north);
      divide(rings, (west + east) / 2, east, south, north);
    } else {
      divide(rings, west, east, south, (south + north) / 2);
      divide(rings, west, east, (south + north) / 2, north);
    }
  }

  private void fill(long code, int west, int east, int south, int north) {
    for (int row = south; row < north && code != 0; row++) {
      for (int column = west; column < east; column++) {
        add(
            row * columns.size() + column,
            code,
            columns.width(column) * rows.width(row),
            columns.centre(column),
            rows.centre(row));
      }
    }
  }

  private void tally(List<ClippedRing> rings, double[] box, int halvings) {
    int vertices = vertices(rings);
    if (vertices <= FEW_VERTICES || halvings == MOST_HALVINGS) {
      Trapezoids.cut(
          rings,
          vertices,
          box,
          (winding, area, x, y) -> tally(zoneOf(rings, winding, area), area, x, y));
      return;
    }
    int axis = 1 - halvings % 2;
    for (int side = 0; side < 4; side += 2) {
      double[] half = box.clone();
      half[axis + side] = (box[axis] + box[axis + 2]) / 2;
      tally(ClippedRing.within(rings, half), half, halvings + 1);
    }
  }

  private void tally(long code, double area, double x, double y) {
    int k = tallies.size() - 1;
    while (k >= 0 && tallies.get(k).zone != code) {
      k--;
    }
    Tally tally = k < 0 ? new Tally() : tallies.get(k);
    if (k < 0) {
      tally.zone = code;
      tallies.add(tally);
    }
    tally.area += area;
    tally.momentX += area * x;
    tally.momentY += area * y;
    if (area > tally.largest) {
      tally.largest = area;
      tally.innerX = x;
      tally.innerY = y;
    }
  }

  private void finish(int number, double whole) {
    for (Tally tally : tallies) {
      if (tally.zone != 0 && tally.area > NOISE * whole) {
        double x = tally.momentX / tally.area;
        double y = tally.momentY / tally.area;
        boolean full = tally.area >= (1 - NOISE) * whole;
        boolean central = full || allowed.allows(x, y);
        add(
            number,
            tally.zone,
            full ? whole : tally.area,
            central ? x : tally.innerX,
            central ? y : tally.innerY);
      }
    }
    tallies.clear();
  }

  /** The code of a part of the plane, whose area also counts towards any flaw that it shows. */
  private long zoneOf(List<ClippedRing> rings, int[] winding, double area) {
    long code = 0;
    int depth = 0;
    ClippedRing holder = null;
    boolean overlapped = false;
    for (int r = 0; r < winding.length; r++) {
      ClippedRing ring = rings.get(r);
      depth += ring.sign() * (winding[r] & 1);
      if (winding[r] < 0 || winding[r] > 1) {
        flaws.get(ring.set()).addTangle(area, area, ring.polygon());
      }
      ClippedRing next = r + 1 < winding.length ? rings.get(r + 1) : null;
      if (next != null && next.set() == ring.set() && next.polygon() == ring.polygon()) {
        continue;
      }
      if (depth > 0 && (holder == null || holder.set() != ring.set())) {
        holder = ring;
        overlapped = false;
        code += codes.of(ring.set(), ring.polygon());
      } else if (depth > 0 && !overlapped) {
        overlapped = true;
        flaws.get(ring.set()).addOverlap(area, area, holder.polygon(), ring.polygon());
      }
      depth = 0;
    }
    return code;
  }

  private void add(int number, long code, double area, double x, double y) {
    if (size == slot.length) {
      slot = Arrays.copyOf(slot, 2 * size);
      zone = Arrays.copyOf(zone, 2 * size);
      numbers = Arrays.copyOf(numbers, 6 * size);
    }
    slot[size] = number;
    zone[size] = code;
    numbers[3 * size] = area;
    numbers[3 * size + 1] = x;
    numbers[3 * size + 2] = y;
    size++;
  }

  private static int vertices(List<ClippedRing> rings) {
    int count = 0;
    for (ClippedRing ring : rings) {
      count += ring.x() == null ? 0 : ring.x().length;
    }
    return count;
  }

  /** The bands' pieces, sorted by counting those of each rectangle. */
  private static Pieces joined(List<PolygonCutter> bands, int slots) {
    int[] next = new int[slots + 1];
    for (PolygonCutter band : bands) {
      for (int k = 0; k < band.size; k++) {
        next[band.slot[k] + 1]++;
      }
    }
    for (int number = 0; number < slots; number++) {
      next[number + 1] += next[number];
    }
    int count = next[slots];
    Pieces all =
        new Pieces(
            new int[count],
            new long[count],
            new double[count],
            new double[count],
            new double[count],
            bands.get(0).flaws.stream().map(one -> new Flaws()).toList());
    for (PolygonCutter band : bands) {
      for (int k = 0; k < band.size; k++) {
        int to = next[band.slot[k]]++;
        all.slot()[to] = band.slot[k];
        all.zone()[to] = band.zone[k];
        all.area()[to] = band.numbers[3 * k];
        all.x()[to] = band.numbers[3 * k + 1];
        all.y()[to] = band.numbers[3 * k + 2];
      }
      for (int set = 0; set < band.flaws.size(); set++) {
        all.flaws().get(set).add(band.flaws.get(set));
      }
    }
    return all;
  }
}
