package org.spcrossfit.internal.nuisance;

import java.util.List;
import org.spcrossfit.internal.model.Block;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;

/** A curve whose level, and slope for each parameter, are combinations of basis functions. */
@SuppressWarnings("ArrayRecordComponent")
public record BasisCurve(Basis basis, double[] coefficients, double[][] slopes)
    implements NuisanceCurve {
  @Override
  public void level(Block block) {
    basis.times(coefficients, block, block.eta);
  }

  @Override
  public void slope(Block block) {
    basis.times(slopes, block, block.slope);
  }

  /** The same curve with its level at another θ. */
  public BasisCurve anchoredAt(double[] from, double[] to) {
    double[] moved = coefficients;
    for (int j = 0; j < slopes.length; j++) {
      moved = Matrices.plus(moved, to[j] - from[j], slopes[j]);
    }
    return new BasisCurve(basis, moved, slopes);
  }

  @Override
  public NuisanceCurve moved(double[] from, double[] to) {
    BasisCurve there = anchoredAt(from, to);
    return block -> {
      there.level(block);
      there.slope(block);
    };
  }

  public static BasisCurve mean(List<BasisCurve> curves) {
    BasisCurve first = curves.get(0);
    double[] level = new double[first.basis.size()];
    double[][] slopes = new double[first.slopes.length][level.length];
    for (BasisCurve curve : curves) {
      level = Matrices.plus(level, 1.0 / curves.size(), curve.coefficients);
      for (int j = 0; j < slopes.length; j++) {
        slopes[j] = Matrices.plus(slopes[j], 1.0 / curves.size(), curve.slopes[j]);
      }
    }
    return new BasisCurve(first.basis, level, slopes);
  }
}
