package org.spcrossfit.internal.scales;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.lattice.WorkingGrids;
import org.spcrossfit.internal.pairsum.PairOperator;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/** The clustering of a fit's residuals, measured scale by scale. Immutable. */
public final class ScaleFit {
  /** By {@link Piece}, its margins, with that of space first. */
  private final List<List<PowerFit>> pieces;

  private final List<PowerFit> margins;

  /**
   * One band of scales.
   *
   * @param distance the length of one of its waves; NaN in the time margin
   * @param duration the same in time; NaN in the space margin
   * @param observed the residuals' power, over that of independent events
   * @param fitted the same as the variance takes it
   */
  public record Band(
      Margin margin, double distance, double duration, double observed, double fitted, double df) {}

  ScaleFit(List<List<PowerFit>> pieces) {
    this.pieces = List.copyOf(pieces);
    margins = pieces.stream().flatMap(List::stream).toList();
  }

  List<PowerFit> margins(int piece) {
    return pieces.get(piece);
  }

  /** For each of the {@link #bands()}, the position of its {@link Piece}. */
  public int[] pieceOfBand() {
    return IntStream.range(0, pieces.size())
        .flatMap(
            k ->
                pieces.get(k).stream()
                    .flatMapToInt(fit -> Arrays.stream(fit.df()).mapToInt(df -> k)))
        .toArray();
  }

  /** Whether g differs from 1 anywhere. */
  public boolean clustered() {
    return margins.stream().anyMatch(PowerFit::clustered);
  }

  /**
   * A piece's g(0) - 1 in space or in time, without the nugget, which no map of a cause could show.
   */
  public double smoothExcess(int piece, boolean inTime) {
    return pieces.get(piece).stream()
        .filter(fit -> (fit.mesh().margin() != Margin.SPACE) == inTime)
        .limit(1)
        .flatMapToDouble(fit -> Arrays.stream(fit.amounts(), 0, fit.amounts().length - 1))
        .sum();
  }

  /** The bands of every margin, each from the widest to the finest. */
  public List<Band> bands() {
    return margins.stream().flatMap(margin -> margin.bands().stream()).toList();
  }

  /**
   * One replicate's g - 1 between the rows of a spatial quadrature, for quasi-likelihood.
   *
   * @param taper components lower than this share of g(0) - 1 are left out. Cutting the sum off at
   *     a distance instead would not leave a valid covariance.
   * @param workingGrid columns and rows; null takes the cells on which g was measured
   */
  public PairOperator operator(
      Quadrature quadrature, double taper, int[] workingGrid, Workers workers) {
    Grid own = margins.get(0).mesh().grid();
    Grid pixels = quadrature.grid();
    boolean cutsPixels = Math.min(own.dx() / pixels.dx(), own.dy() / pixels.dy()) < 0.99;
    Grid grid =
        workingGrid != null
            ? PairOperator.workingGrid(pixels, workingGrid)
            : cutsPixels ? WorkingGrids.coarsened(pixels, own.dx(), own.size()) : own;
    PairOperator.requireRoom(grid);
    double[] amounts = margins.get(0).amounts();
    double least = taper * Arrays.stream(amounts).sum();
    double[] kernel = new double[grid.size()];
    // Averaging over larger cells adds their variance to a Gaussian's, and dilutes the nugget.
    double areas = grid.dx() * grid.dy() / (own.dx() * own.dy());
    double blur = Math.max(0, areas - 1) * own.dx() * own.dy() / 6;
    for (int k = 0; k < amounts.length; k++) {
      // Pooled replicates hide their clusters among each other's.
      double height = amounts[k] < least ? 0 : amounts[k] * quadrature.events().replicates();
      if (k == amounts.length - 1) {
        kernel[0] += height / areas;
      } else {
        double variance = Math.pow(Octaves.width(margins.get(0).mesh().longestWave(), k), 2);
        Octaves.addGaussian(
            kernel, grid, Math.sqrt(variance + blur), height * variance / (variance + blur));
      }
    }
    return PairOperator.of(quadrature, grid, Products.rows(kernel, grid.ny()), workers);
  }

  public Bundle toBundle() {
    Bundle saved = new Bundle().putInts("margins", pieces.stream().mapToInt(List::size).toArray());
    for (int m = 0; m < margins.size(); m++) {
      saved.putAll(String.valueOf(m), margins.get(m).toBundle());
    }
    return saved;
  }

  public static ScaleFit fromBundle(Bundle saved) {
    List<List<PowerFit>> pieces = new ArrayList<>();
    int first = 0;
    for (int count : saved.ints("margins")) {
      pieces.add(
          IntStream.range(first, first + count)
              .mapToObj(m -> PowerFit.fromBundle(saved.under(String.valueOf(m))))
              .toList());
      first += count;
    }
    return new ScaleFit(pieces);
  }
}
