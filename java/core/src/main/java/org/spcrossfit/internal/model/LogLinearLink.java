package org.spcrossfit.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** log λ = θᵀ(y - centre) + η. Centring keeps the information regular with UTM coordinates. */
public final class LogLinearLink implements Link {
  private final List<Design.Column> columns;
  private final List<String> names = new ArrayList<>();
  private final double[] centres;
  private final int first;

  /** With {@code intercept}, θ and {@code centres} start with an entry for the constant. */
  public LogLinearLink(List<Design.Column> columns, boolean intercept, double[] centres) {
    this.columns = columns;
    this.centres = centres;
    first = intercept ? 1 : 0;
    if (intercept) {
      names.add(INTERCEPT);
    }
    columns.forEach(column -> names.add(column.name()));
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public boolean logLinear() {
    return true;
  }

  @Override
  public double[] centres() {
    return centres;
  }

  @Override
  public void evaluate(double[] theta, Block block) {
    int size = block.size;
    int from = block.from;
    double[] log = block.logIntensity;
    double constant = first == 1 ? theta[0] : 0;
    for (int i = 0; i < size; i++) {
      log[i] = block.eta[i] + constant;
    }
    Arrays.fill(block.dEta, 1);
    if (first == 1) {
      Arrays.fill(block.dTheta[0], 1);
    }
    for (int j = first; j < theta.length; j++) {
      double[] centred = block.dTheta[j];
      System.arraycopy(columns.get(j - first).values(), from, centred, 0, size);
      double centre = centres[j];
      double coefficient = theta[j];
      for (int i = 0; i < size; i++) {
        centred[i] -= centre;
        log[i] += coefficient * centred[i];
      }
    }
  }
}
