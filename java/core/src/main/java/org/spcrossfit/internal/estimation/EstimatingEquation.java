package org.spcrossfit.internal.estimation;

import static org.spcrossfit.api.SpcrossfitException.convergence;

import java.util.Arrays;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.Profile;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.support.Workers;

/** Solves Σ_events f - Σ_nodes f w λ = 0 for a fixed test function f, by damped Newton steps. */
final class EstimatingEquation implements Estimate.Solver {
  private static final int MOST_HALVINGS = 30;

  private final double[][] test;
  private final int p;

  /** The inverse of the equation's Poisson variance, which measures how far it is from zero. */
  private final Matrices.Inverse metric;

  EstimatingEquation(double[][] test, double[] mass) {
    this.test = test;
    p = test.length;
    double[] sums = new double[p * p];
    for (int j = 0; j < p; j++) {
      for (int k = j; k < p; k++) {
        for (int row = 0; row < mass.length; row++) {
          sums[j * p + k] += mass[row] * test[j][row] * test[k][row];
        }
      }
    }
    var variance = Matrices.symmetric(sums, 0, p);
    if (Arrays.stream(Matrices.unexplained(variance, 1e-11)).anyMatch(left -> left == 0)) {
      throw convergence(
          "The columns of the test function are collinear, so they cannot determine every"
              + " coefficient. Replace one of them.");
    }
    metric = Scoring.invert(variance, new double[0]);
  }

  @Override
  public double[] apply(Profile profile, Workers workers) {
    double[] theta = profile.anchor();
    double[] sums = at(profile, theta, workers);
    for (int iteration = 0; iteration < profile.likelihood().maxIterations(); iteration++) {
      double[] step = Matrices.times(Linearisation.inverse(sums, p), score(sums));
      double distance = distance(sums);
      if (distance < Scoring.TIGHT) {
        return Matrices.plus(theta, 1, step);
      }
      for (int halvings = 0; ; halvings++) {
        double[] trial = Matrices.plus(theta, Math.scalb(1.0, -halvings), step);
        double[] there = at(profile, trial, workers);
        if (distance(there) < distance) {
          theta = trial;
          sums = there;
          break;
        }
        if (halvings == MOST_HALVINGS) {
          throw convergence(
              "The estimating equation did not converge: it has no root near the ordinary fit."
                  + " Choose a test function that is more closely related to the terms.");
        }
      }
    }
    throw Scoring.outOfSteps(profile.likelihood().maxIterations());
  }

  private double[] score(double[] sums) {
    return Arrays.copyOfRange(sums, p * p, p * p + p);
  }

  private double distance(double[] sums) {
    return Matrices.dot(score(sums), metric.times(score(sums)));
  }

  /** The sensitivity, row by row, and then the equation's value. */
  private double[] at(Profile profile, double[] theta, Workers workers) {
    return profile.sum(
        theta,
        p * p + p,
        workers,
        (sample, block, into) -> {
          profile.likelihood().poissonScore(sample, block);
          double[] f = new double[block.size];
          for (int j = 0; j < p; j++) {
            System.arraycopy(test[j], block.from, f, 0, block.size);
            into[p * p + j] += block.dot(f, block.residual);
            Arrays.setAll(f, i -> f[i] * block.information[i]);
            for (int k = 0; k < p; k++) {
              into[j * p + k] += block.dot(f, block.dTheta[k]);
            }
          }
        });
  }
}
