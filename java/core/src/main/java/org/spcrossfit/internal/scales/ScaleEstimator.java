package org.spcrossfit.internal.scales;

import java.util.ArrayList;
import java.util.List;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/** Chooses the meshes for a fit, and measures the clustering of its residuals on each. */
public final class ScaleEstimator {
  /** Cells far smaller than the gaps between events add time and tell little. */
  private static final int CELLS_PER_EVENT = 4;

  private static final int LEAST_CELLS = 1 << 14;
  private static final int MOST_CELLS = 1 << 18;
  private static final int MOST_SPECTRUM_VALUES = 1 << 22;

  /** Cells along the longer side, and slices, when space and time are taken together. */
  private static final int JOINT_SIDE = 32;

  /** The meshes on which the fitted columns' power is found. */
  private static final int COARSE_SIDE = 40;

  private static final int WIDEST_COARSE_SIDE = 64;
  private static final int COARSE_SLICES = 256;
  private static final int COARSE_JOINT_SIDE = 12;

  private ScaleEstimator() {}

  /**
   * @param mixed whether the influence may be more than a sum of a spatial and a temporal part
   * @param corrected whether to allow for the power that fitting has removed
   */
  public static ScaleFit estimate(
      Quadrature quadrature, FittedColumns fit, boolean mixed, boolean corrected, Workers workers) {
    double[] mass = FittedColumns.damped(fit.mass(), fit.damping());
    List<PowerFit> margins = new ArrayList<>();
    for (Mesh mesh : meshes(quadrature, fit.influence().length, mixed)) {
      ScaleLattice lattice = new ScaleLattice(quadrature, mesh, workers);
      BandPower power = BandPower.of(lattice, mass, fit, workers);
      double[][] expected;
      if (corrected) {
        ScaleLattice coarse = new ScaleLattice(quadrature, coarse(mesh, fit), mesh, workers);
        expected = new RemovedPower(coarse, mass, fit, workers).left(lattice, power);
      } else {
        expected = power.unfitted();
      }
      margins.add(PowerFit.of(mesh, power, expected));
    }
    return new ScaleFit(margins);
  }

  private static List<Mesh> meshes(Quadrature quadrature, int columns, boolean mixed) {
    int events = quadrature.events().size();
    double cells = Math.max(LEAST_CELLS, Math.min(MOST_CELLS, (double) CELLS_PER_EVENT * events));
    cells = Math.min(cells, MOST_SPECTRUM_VALUES / (double) columns);
    double room = room(quadrature);
    Mesh space = Mesh.inSpace(quadrature, Math.min(cells, room));
    if (quadrature.period() == null) {
      return List.of(space);
    }
    Mesh time = Mesh.inTime(quadrature);
    if (!mixed) {
      return List.of(space, time);
    }
    int side = (int) Math.min(JOINT_SIDE, Math.cbrt(room));
    return List.of(space, time, space.during(time).merged(side, side));
  }

  /**
   * The most cells that the scheme's points can fill. The noise of random ones is allowed for, so a
   * few pairs in a cell will do; fixed ones must give each cell its area, which takes several.
   */
  private static double room(Quadrature quadrature) {
    if (quadrature.cellular()) {
      return Double.POSITIVE_INFINITY;
    }
    double points = quadrature.rows() - quadrature.events().size();
    return Math.max(64, quadrature.dummyDensity() == null ? points / 4 : points * 4);
  }

  /** A spline of n functions in x and y has about √n waves along a side, and each needs cells. */
  private static Mesh coarse(Mesh mesh, FittedColumns fit) {
    if (mesh.margin() == Margin.BOTH) {
      return mesh.merged(COARSE_JOINT_SIDE, COARSE_JOINT_SIDE);
    }
    int functions = fit.splines() == null ? 0 : fit.splines().gram().length;
    boolean rich = 3 * Math.sqrt(functions) > COARSE_SIDE;
    return mesh.merged(rich ? WIDEST_COARSE_SIDE : COARSE_SIDE, COARSE_SLICES);
  }
}
