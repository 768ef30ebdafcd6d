package org.spcrossfit.internal.model;

import java.util.Arrays;
import org.spcrossfit.internal.support.Workers;

/** A curve given by its level, and its slope for each parameter, on every row. */
@SuppressWarnings("ArrayRecordComponent")
public record RowCurve(double[] eta, double[][] slopes) implements NuisanceCurve {
  /** The values of another curve, for many passes to read. With 0 parameters, its level alone. */
  public static RowCurve of(NuisanceCurve curve, int rows, int parameters, Workers workers) {
    RowCurve stored = new RowCurve(new double[rows], new double[parameters][rows]);
    workers.ranges(
        rows,
        (from, to) -> {
          Block block = new Block(parameters);
          for (block.from = from; block.from < to; block.from += Block.CAPACITY) {
            block.size = Math.min(Block.CAPACITY, to - block.from);
            curve.level(block);
            if (parameters > 0) {
              curve.slope(block);
            }
            System.arraycopy(block.eta, 0, stored.eta, block.from, block.size);
            for (int j = 0; j < parameters; j++) {
              System.arraycopy(block.slope[j], 0, stored.slopes[j], block.from, block.size);
            }
          }
        });
    return stored;
  }

  @Override
  public void level(Block block) {
    System.arraycopy(eta, block.from, block.eta, 0, block.size);
  }

  @Override
  public void slope(Block block) {
    for (int j = 0; j < slopes.length; j++) {
      System.arraycopy(slopes[j], block.from, block.slope[j], 0, block.size);
    }
  }

  /** The curve that lies a share of the way from this one to another. */
  public RowCurve towards(RowCurve other, double share) {
    double[][] between = new double[slopes.length][];
    Arrays.setAll(between, j -> towards(slopes[j], share, other.slopes[j]));
    return new RowCurve(towards(eta, share, other.eta), between);
  }

  private static double[] towards(double[] from, double share, double[] to) {
    return Matrices.plus(from, share, Matrices.plus(to, -1, from));
  }
}
