package org.spcrossfit.internal.scales;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Workers;

/**
 * A quadrature's rows on a mesh. A <em>map</em> holds a value for each cell, layer after layer.
 *
 * <p>Cells are transformed by FFT, and layers are summed by lag. The space margin is one layer. So
 * is the time margin, whose slices take the place of cells. With both, each slice is a layer. A
 * band or component is a product of one across the cells and one through the layers, and the
 * former's number runs fastest.
 */
final class ScaleLattice {
  private final Quadrature quadrature;
  private final Mesh mesh;
  private final Partition cells;

  /** Null if there is only one layer. */
  private final Partition layers;

  private final Octaves across;
  private final Octaves through;
  private final int firstRow;
  private final int endRow;
  private final Workers workers;

  /** Receives the part of a row that lies at a position of a map. */
  @FunctionalInterface
  interface RowPart {
    void accept(int row, int position, double share);
  }

  ScaleLattice(Quadrature quadrature, Mesh mesh, Workers workers) {
    this(quadrature, mesh, mesh, workers);
  }

  /** A mesh that was merged from {@code finest} has the same bands, as far as they go. */
  ScaleLattice(Quadrature quadrature, Mesh mesh, Mesh finest, Workers workers) {
    this.quadrature = quadrature;
    this.mesh = mesh;
    this.workers = workers;
    boolean both = mesh.margin() == Margin.BOTH;
    boolean timeOnly = mesh.margin() == Margin.TIME;
    Partition slices =
        mesh.edges() == null ? null : Partition.inTime(quadrature, mesh.edges(), mesh.delay());
    Octaves inTime =
        slices == null ? null : new Octaves(mesh.timeline(), mesh.slowestWave(), both, workers);
    cells = timeOnly ? slices : Partition.inSpace(quadrature, mesh.grid(), workers);
    across = timeOnly ? inTime : new Octaves(mesh.grid(), finest.longestWave(), both, workers);
    layers = both ? slices : null;
    through = both ? inTime : Octaves.point(workers);
    firstRow = timeOnly ? quadrature.layout().firstTimeRow() : 0;
    endRow = timeOnly ? quadrature.rows() : quadrature.spaceRows();
  }

  Quadrature quadrature() {
    return quadrature;
  }

  Mesh mesh() {
    return mesh;
  }

  Octaves across() {
    return across;
  }

  Octaves through() {
    return through;
  }

  int cells() {
    return cells.size();
  }

  int layers() {
    return layers == null ? 1 : layers.size();
  }

  /** The length of a map. */
  int size() {
    return cells() * layers();
  }

  int bands() {
    return across.bands() * through.bands();
  }

  int components() {
    return across.components() * through.components();
  }

  /** Whether the mesh is finer than the rows in space. */
  boolean cutsPixels() {
    return mesh.grid() != null && cells.shared();
  }

  /** Visits the parts of this margin's rows that have mass. */
  void each(double[] mass, RowPart work) {
    if (joinsMargins()) {
      eachInProduct(mass, work);
      return;
    }
    boolean whole = !cells.shared() && layers == null;
    for (int row = firstRow; row < endRow; row++) {
      if (mass[row] == 0) {
        continue;
      }
      if (whole) {
        work.accept(row, cells.ofRow(row), 1);
      } else if (layers == null) {
        eachCell(row, 0, 1, work);
      } else {
        double[] shares = layers.shares(row);
        for (int part = 0; part < shares.length; part++) {
          eachCell(row, layers.place(row, part) * cells(), shares[part], work);
        }
      }
    }
  }

  private boolean joinsMargins() {
    return layers != null && !quadrature.layout().placesHaveTimes();
  }

  /**
   * In the margins layout a cell's row lasts through all layers, and a slice's covers all cells.
   */
  private void eachInProduct(double[] mass, RowPart work) {
    int split = quadrature.spaceRows();
    double[] ofCell = cells.spread(mass, 0, split);
    double[] ofLayer = layers.spread(mass, split, mass.length);
    for (int row = 0; row < split; row++) {
      for (int layer = 0; mass[row] != 0 && layer < ofLayer.length; layer++) {
        eachCell(row, layer * cells(), ofLayer[layer], work);
      }
    }
    for (int row = split; row < mass.length; row++) {
      double[] shares = layers.shares(row);
      for (int part = 0; mass[row] != 0 && part < shares.length; part++) {
        for (int cell = 0; cell < ofCell.length; cell++) {
          work.accept(row, layers.place(row, part) * cells() + cell, shares[part] * ofCell[cell]);
        }
      }
    }
  }

  private void eachCell(int row, int offset, double layerShare, RowPart work) {
    double[] shares = cells.shares(row);
    for (int part = 0; part < shares.length; part++) {
      work.accept(row, offset + cells.place(row, part), layerShare * shares[part]);
    }
  }

  /** The map of Σ mass × column; a null column is all ones. */
  double[] sums(double[] mass, double[] column) {
    double[] map = new double[size()];
    // In the margins layout a value is the sum of those on two rows.
    double one = joinsMargins() ? 0.5 : 1;
    each(
        mass,
        (row, at, share) -> map[at] += share * mass[row] * (column == null ? one : column[row]));
    return map;
  }

  /** Adds a value for each event to a map. */
  void addEvents(double[] map, IntToDoubleFunction value) {
    for (int i = 0; i < quadrature.events().size(); i++) {
      map[cells.ofEvent(i) + (layers == null ? 0 : layers.ofEvent(i) * cells())] +=
          value.applyAsDouble(i);
    }
  }

  /** The spectrum of each layer. */
  double[][] spectra(double[] map) {
    Grid grid = across.grid();
    double[][] spectra = new double[layers()][];
    Arrays.setAll(spectra, t -> across.fourier().forward(map, grid.nx(), grid.ny(), t, 1));
    return spectra;
  }

  /** By lag between layers, the real cross-spectrum summed over the ordered pairs of layers. */
  double[][] power(double[][] spectra) {
    double[][] power = new double[layers()][across.fourier().plane()];
    for (int lag = 0; lag < power.length; lag++) {
      for (int t = lag; t < power.length; t++) {
        Fourier.addProduct(spectra[t], spectra[t - lag], power[lag]);
      }
      if (lag > 0) {
        Matrices.add(power[lag], 1, power[lag]);
      }
    }
    return power;
  }

  /** Σ a(u) a(v) over ordered pairs, by lag between layers and then by lag between cells. */
  double[][] pairsByLag(double[] map) {
    workers.checkpoint();
    return Arrays.stream(power(spectra(map))).map(across::pairsByLag).toArray(double[][]::new);
  }

  /** The lag between two rows' layers. */
  int layerLag(int row, int other) {
    return layers == null ? 0 : Math.abs(layers.ofRow(row) - layers.ofRow(other));
  }

  /** The position in a kernel of the lag between two rows' cells. */
  int cellLag(int row, int other) {
    return across.lag(cells.ofRow(row), cells.ofRow(other));
  }
}
