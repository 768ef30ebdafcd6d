package org.spcrossfit;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.List;
import org.spcrossfit.internal.geometry.Features;
import org.spcrossfit.internal.geometry.WellKnownBinary;

/** Points, lines or polygons, as the rows of a GIS layer. */
public final class Geometries implements Serializable {
  private static final long serialVersionUID = 1L;

  final Features features;

  private Geometries(Features features) {
    this.features = features;
  }

  /** From each row's well-known binary, which JTS, GeoTools and spatial databases all write. */
  public static Geometries fromWkb(List<byte[]> rows) {
    ByteBuffer bytes = ByteBuffer.allocate(rows.stream().mapToInt(row -> row.length).sum());
    rows.forEach(bytes::put);
    return new Geometries(WellKnownBinary.read(bytes.flip(), rows.size(), "the geometries"));
  }

  /** Polygons without holes, each a ring as {@code {x, y}}. */
  public static Geometries polygons(List<double[][]> rings) {
    return of(rings, Features.PartKind.SHELL);
  }

  /** Lines, each as {@code {x, y}}. A line of one vertex is a point. */
  public static Geometries lines(List<double[][]> lines) {
    return of(lines, Features.PartKind.PATH);
  }

  private static Geometries of(List<double[][]> parts, Features.PartKind kind) {
    Features.Gatherer features = new Features.Gatherer("the geometries");
    for (double[][] part : parts) {
      features.add(part[0], part[1], kind);
      features.endFeature();
    }
    return new Geometries(features.build());
  }
}
