package org.spcrossfit.internal.geometry;

import java.util.List;

/**
 * The pieces into which sets of polygons cut the rectangles of a lattice, in the rectangles' order.
 * A piece is all of one rectangle that lies in the same polygon of each set. What lies in no
 * polygon at all has none.
 *
 * @param slot each one's rectangle, counted along x first
 * @param zone its polygons, as a {@link ZoneCode}
 * @param x with {@code y}, its centroid, or a point inside it where the centroid will not do
 * @param flaws for each set
 */
@SuppressWarnings("ArrayRecordComponent")
public record Pieces(
    int[] slot, long[] zone, double[] area, double[] x, double[] y, List<Flaws> flaws) {
  /** Where one set of polygons is not a clean map. */
  public static final class Flaws {
    /**
     * The area that lies in several polygons, and that inside loops of a ring that crosses itself.
     */
    public double overlap;

    public double tangle;

    /** The polygons of the largest part of each. */
    public int first;

    public int second;
    public int tangled;

    private double largestOverlap;
    private double largestTangle;

    void addOverlap(double area, double largest, int one, int other) {
      overlap += area;
      if (largest > largestOverlap) {
        largestOverlap = largest;
        first = one;
        second = other;
      }
    }

    void addTangle(double area, double largest, int polygon) {
      tangle += area;
      if (largest > largestTangle) {
        largestTangle = largest;
        tangled = polygon;
      }
    }

    void add(Flaws other) {
      addOverlap(other.overlap, other.largestOverlap, other.first, other.second);
      addTangle(other.tangle, other.largestTangle, other.tangled);
    }
  }

  public int size() {
    return slot.length;
  }
}
