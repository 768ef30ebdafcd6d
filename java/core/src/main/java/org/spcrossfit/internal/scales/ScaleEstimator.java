package org.spcrossfit.internal.scales;

import java.util.ArrayList;
import java.util.Arrays;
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

  /** With fewer degrees of freedom left, the time margin says next to nothing by itself. */
  private static final double LEAST_DF_IN_TIME = 8;

  private final Quadrature quadrature;
  private final ResidualField fit;
  private final boolean corrected;
  private final Workers workers;
  private final double[] mass;

  /**
   * Measures each {@link Piece} of a fit.
   *
   * @param corrected whether to allow for the power that fitting has removed
   * @param mixed whether the influence may be more than a spatial plus a temporal part
   */
  public static ScaleFit estimate(
      Quadrature rows, FittedColumns fit, boolean corrected, boolean mixed, Workers workers) {
    List<List<PowerFit>> pieces = new ArrayList<>();
    for (Piece piece : Piece.of(rows)) {
      pieces.add(
          !piece.measurable()
              ? List.of()
              : new ScaleEstimator(
                      piece.types() == 1
                          ? ResidualField.of(piece.image(), piece.from(), fit)
                          : ResidualField.of(piece, fit, workers),
                      corrected,
                      workers)
                  .margins(mixed));
    }
    return new ScaleFit(pieces);
  }

  private ScaleEstimator(ResidualField fit, boolean corrected, Workers workers) {
    this.quadrature = fit.quadrature();
    this.fit = fit;
    this.corrected = corrected;
    this.workers = workers;
    mass = FittedColumns.damped(fit.mass(), fit.damping());
  }

  private List<PowerFit> margins(boolean mixed) {
    int events = quadrature.events().size();
    double cells = Math.max(LEAST_CELLS, Math.min(MOST_CELLS, (double) CELLS_PER_EVENT * events));
    cells = Math.min(cells, MOST_SPECTRUM_VALUES / (double) fit.influence().length);
    Mesh space = Mesh.inSpace(quadrature, Math.min(cells, room()));
    List<PowerFit> margins = new ArrayList<>(List.of(measure(space)));
    if (quadrature.period() != null) {
      PowerFit time = measure(Mesh.inTime(quadrature));
      boolean enough = Arrays.stream(time.df()).sum() >= LEAST_DF_IN_TIME;
      if (enough) {
        margins.add(time);
      }
      if (mixed || !enough) {
        int side = (int) Math.min(JOINT_SIDE, Math.cbrt(room()));
        margins.add(measure(space.during(time.mesh()).merged(side, side)));
      }
    }
    return margins;
  }

  private PowerFit measure(Mesh mesh) {
    ScaleLattice lattice = new ScaleLattice(quadrature, mesh, workers);
    BandPower power = BandPower.of(lattice, mass, fit, workers);
    if (!corrected) {
      return PowerFit.of(mesh, power, power.unfitted());
    }
    ScaleLattice coarse = new ScaleLattice(quadrature, coarse(mesh), mesh, workers);
    return PowerFit.of(
        mesh, power, new RemovedPower(coarse, mass, fit, workers).left(lattice, power));
  }

  /**
   * The most cells that the scheme's points can fill. The noise of random ones is allowed for, so a
   * few pairs in a cell will do; fixed ones must give each cell its area, which takes several.
   */
  private double room() {
    if (quadrature.cellular() || quadrature.eventsAlone()) {
      return Double.POSITIVE_INFINITY;
    }
    double points = quadrature.rows() - quadrature.events().size();
    return Math.max(64, quadrature.dummyDensity() == null ? points / 4 : points * 4);
  }

  /** A spline of n functions in x and y has about √n waves along a side, and each needs cells. */
  private Mesh coarse(Mesh mesh) {
    if (mesh.margin() == Margin.BOTH) {
      return mesh.merged(COARSE_JOINT_SIDE, COARSE_JOINT_SIDE);
    }
    int functions = fit.splines() == null ? 0 : fit.splines().gram().length;
    boolean rich = 3 * Math.sqrt(functions) > COARSE_SIDE;
    return mesh.merged(rich ? WIDEST_COARSE_SIDE : COARSE_SIDE, COARSE_SLICES);
  }
}
