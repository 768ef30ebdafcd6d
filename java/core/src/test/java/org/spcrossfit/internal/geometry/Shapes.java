package org.spcrossfit.internal.geometry;

import java.util.Random;

/** Windows for tests. */
public final class Shapes {
  private Shapes() {}

  /** A jagged star with a jagged hole, within {@code radius} of its centre. */
  public static Window star(
      long seed, int vertices, double centreX, double centreY, double radius) {
    Random random = new Random(seed);
    double[] x = new double[2 * vertices];
    double[] y = new double[2 * vertices];
    for (int i = 0; i < x.length; i++) {
      double reach =
          i < vertices ? 0.6 + 0.4 * random.nextDouble() : 0.1 + 0.2 * random.nextDouble();
      double angle = 2 * Math.PI * i / vertices;
      x[i] = centreX + radius * reach * Math.cos(angle);
      y[i] = centreY + radius * reach * Math.sin(angle);
    }
    return Windows.polygons(x, y, new int[] {vertices, vertices}, new int[] {0, 1});
  }

  /** A mask on the unit square with about two thirds of its pixels inside. */
  public static Window speckle(long seed, int nx, int ny) {
    int[] inside = new Random(seed).ints((long) nx * ny, 0, 3).toArray();
    inside[0] = 1;
    return Windows.mask(new double[] {0, 0, 1.0 / nx, 1.0 / ny}, nx, ny, false, inside);
  }

  /** Uniform points on the unit square, with times uniform up to {@code end} if it is positive. */
  public static Points uniform(long seed, int count, double end) {
    Random random = new Random(seed);
    double[] x = random.doubles(count).toArray();
    double[] y = random.doubles(count).toArray();
    return new Points(x, y, end > 0 ? random.doubles(count, 0, end).toArray() : null, null, 1);
  }
}
