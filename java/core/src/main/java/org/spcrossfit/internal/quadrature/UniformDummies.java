package org.spcrossfit.internal.quadrature;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.apache.commons.rng.UniformRandomProvider;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.support.Wording;

/** Dummy points of constant density: Poisson, or two in each of many equal boxes. */
final class UniformDummies implements Dummies {
  private final boolean stratified;
  private final Period period;
  private final Grid tiles;
  private final int steps;
  private final double proposals;
  private final double density;

  UniformDummies(Support support, double count, boolean stratified) {
    this.stratified = stratified;
    double[] box = support.mosaic.box();
    boolean spatial = support.timeline == null;
    period = spatial ? new Period(0, 1) : support.domain.period();
    double volume = (box[2] - box[0]) * (box[3] - box[1]) * period.length();
    double wanted = count * volume / support.measure;
    if (wanted > Integer.MAX_VALUE) {
      throw input(
          "The region fills only %s of its bounding box, too little for so many uniform dummy"
              + " points. Lower dummy_count, or use dummies = \"baseline\".",
          Wording.percent(support.measure / volume));
    }
    double strata = stratified ? wanted / 2 : 1;
    steps = spatial ? 1 : (int) PixelGrids.round(Math.cbrt(strata));
    tiles = PixelGrids.tiling(box, strata / steps);
    proposals = stratified ? 2.0 * tiles.size() * steps : wanted;
    density = proposals / volume;
  }

  @Override
  public double proposals() {
    return proposals;
  }

  @Override
  public void propose(int block, UniformRandomProvider random, Proposals sink) {
    long first = (long) block * BLOCK;
    int count = stratified ? (int) Math.min(BLOCK, proposals - first) : poissonCount(block, random);
    for (int k = 0; k < count; k++) {
      int stratum = stratified ? (int) ((first + k) / 2) : 0;
      int tile = stratum % tiles.size();
      int row = tile / tiles.nx();
      int step = stratum / tiles.size();
      double x = tiles.x0() + (tile % tiles.nx() + random.nextDouble()) * tiles.dx();
      double y = tiles.y0() + (row + random.nextDouble()) * tiles.dy();
      double t = period.start() + (step + random.nextDouble()) * period.length() / steps;
      sink.offer(x, y, t, stratified ? stratum : -1);
    }
  }

  @Override
  public double density(int cell, double t) {
    return density;
  }

  @Override
  public boolean stratified() {
    return stratified;
  }
}
