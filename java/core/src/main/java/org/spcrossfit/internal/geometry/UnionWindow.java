package org.spcrossfit.internal.geometry;

import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Features.PartKind;
import org.spcrossfit.internal.support.Workers;

/**
 * The union of a covariate's polygons. Its outline is never worked out, which would cost more than
 * a fit.
 */
public final class UnionWindow implements Window {
  private static final long serialVersionUID = 1L;
  private static final double NOISE = 1e-10;

  private final Features polygons;
  private final transient PolygonIndex index;
  private final double[] box;
  private final double area;

  /** {@code area} counts overlaps once. */
  public UnionWindow(PolygonIndex index, double area) {
    this.index = index;
    this.area = area;
    polygons = index.polygons();
    box = polygons.ringBox();
  }

  @Override
  public double[] box() {
    return box.clone();
  }

  @Override
  public double area() {
    return area;
  }

  @Override
  public boolean contains(double x, double y) {
    return index.at(x, y) >= 0;
  }

  /** Exact, but for a cell on the union's edge in which polygons also overlap. */
  @Override
  public double[] cellAreas(Intervals columns, Intervals rows) {
    RingAreas areas = new RingAreas(columns, rows);
    for (int part = 0; part < polygons.parts(); part++) {
      if (polygons.isRing(part)) {
        double[] x = polygons.x(part);
        double[] y = polygons.y(part);
        boolean anticlockwise = Features.signedArea(x, y, 0, x.length) > 0;
        areas.add(x, y, anticlockwise == (polygons.kind()[part] == PartKind.SHELL) ? 1 : -1);
      }
    }
    return areas.finish(NOISE);
  }

  @Override
  public double areaWithin(double[] x, double[] y) {
    double[] around = Features.box(x, y, 0, x.length);
    Features.Gatherer near = new Features.Gatherer("the window");
    for (int part : index.near(around)) {
      near.add(polygons.x(part), polygons.y(part), polygons.kind()[part]);
    }
    near.endFeature();
    Features.Gatherer other = new Features.Gatherer("a tile");
    other.add(x, y, PartKind.SHELL);
    other.endFeature();
    List<Features> sets = List.of(near.build(), other.build());
    Pieces pieces =
        PolygonCutter.cut(
            sets,
            Intervals.halfOpen(around[0], around[2]),
            Intervals.halfOpen(around[1], around[3]),
            (u, v) -> true,
            new Workers(1));
    ZoneCode codes = new ZoneCode(sets);
    long both = codes.of(0, 0) + codes.of(1, 0);
    return IntStream.range(0, pieces.size())
        .filter(k -> pieces.zone()[k] == both)
        .mapToDouble(k -> pieces.area()[k])
        .sum();
  }

  @Override
  public List<double[][]> rings() {
    return List.of();
  }

  private Object readResolve() {
    return new UnionWindow(new PolygonIndex(polygons), area);
  }
}
