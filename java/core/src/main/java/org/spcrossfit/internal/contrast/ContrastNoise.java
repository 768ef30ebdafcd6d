package org.spcrossfit.internal.contrast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.contrast.Contrast.ClusterRings;
import org.spcrossfit.internal.kfunction.EmpiricalK;
import org.spcrossfit.internal.kfunction.Radii;
import org.spcrossfit.internal.lattice.WorkingGrids;

/**
 * Works out how much a family's fitted parameters would vary between patterns.
 *
 * <p>The sampling covariance of minimum contrast estimates.
 *
 * <p>To first order an estimate's error is ∫ φ(r) (ĝ - g)(r), a quadratic form in the residuals.
 * Taking those as Gaussian with spectrum f, its variance is 2 ∫ φ̂² f² over frequencies, less the
 * zero frequency that the fitted mean takes. In time, each level of blocks adds its Haar wavelets
 * as further independent copies, with their own spectrum.
 *
 * <p>What Gaussian residuals lack is that the number of clusters is itself random. That gives the
 * strength a relative variance of 1 / (κ × area), or in general the mean of g - 1 over all pairs.
 */
final class ContrastNoise {
  private static final int FREQUENCIES = 64;
  private static final double LOWEST = 0.1;
  private static final double RATIO = 1.18;

  /** The mean of a plane wave over each ring, by frequency. */
  private static final double[][] WAVE = waves();

  private final EmpiricalK data;
  private final Contrast contrast;
  private final List<ClusterRings> parts;

  ContrastNoise(EmpiricalK data, Contrast contrast, double[] model) {
    this.data = data;
    this.contrast = contrast;
    this.parts = contrast.parts(model);
  }

  /** Vectors whose outer products add up to the covariance of the {@code free} parameters. */
  List<double[]> root(double[][] jacobian, int[] free) {
    int size = jacobian.length;
    double[][] score = scoreCovariance(jacobian);
    double[][] gauss = BoxNewton.gram(jacobian);
    double[][] covariance = new double[size][size];
    for (double[] column : cholesky(score, free)) {
      double[] direction = BoxNewton.solve(gauss, column, free, 1e-8);
      if (direction != null) {
        addOuter(covariance, direction, 1);
      }
    }
    for (int p = 0; p < parts.size(); p++) {
      ClusterRings part = parts.get(p);
      covariance[3 * p][3 * p] +=
          data.meanOverPairs(part.rings()) * part.inTime()[0] / data.replicates();
    }
    return cholesky(covariance, IntStream.range(0, size).toArray());
  }

  /** The columns of a square root of a matrix that may be singular. Overwrites the matrix. */
  private static List<double[]> cholesky(double[][] matrix, int[] pivots) {
    List<double[]> columns = new ArrayList<>();
    double[] diagonal = IntStream.range(0, matrix.length).mapToDouble(a -> matrix[a][a]).toArray();
    for (int pivot : pivots) {
      if (matrix[pivot][pivot] > 1e-12 * Math.abs(diagonal[pivot])) {
        double root = Math.sqrt(matrix[pivot][pivot]);
        double[] column = Arrays.stream(matrix[pivot]).map(entry -> entry / root).toArray();
        addOuter(matrix, column, -1);
        columns.add(column);
      }
    }
    return columns;
  }

  private static void addOuter(double[][] matrix, double[] vector, double sign) {
    for (int a = 0; a < vector.length; a++) {
      for (int b = 0; b < vector.length; b++) {
        matrix[a][b] += sign * vector[a] * vector[b];
      }
    }
  }

  /** The covariance of the contrast's gradient. */
  double[][] scoreCovariance(double[]... jacobian) {
    int size = jacobian.length;
    double[] k = contrast.k(parts);
    double white = data.squaredWeight();
    double[][] spectra = parts.stream().map(this::spectrum).toArray(double[][]::new);
    double[][] byKnot = new double[size][Radii.KNOTS + 1];
    double[][] covariance = new double[size][size];
    for (int level = data.levels() - 1; level >= 0; level--) {
      for (int a = 0; a < size; a++) {
        addByKnot(jacobian[a], k, level, byKnot[a]);
      }
      double copies = data.blocks(level) - (level > 0 ? data.blocks(level - 1) : 0);
      if (copies < WorkingGrids.SLACK) {
        continue;
      }
      double[][] filters = Arrays.stream(byKnot).map(this::filter).toArray(double[][]::new);
      double[][] gains = Arrays.stream(filters).map(ContrastNoise::hankel).toArray(double[][]::new);
      double[] extra = extraPower(level, copies, spectra);
      for (int a = 0; a < size; a++) {
        for (int b = 0; b < size; b++) {
          double sum =
              white * white * poissonPart(filters[a], filters[b])
                  + extraPart(gains[a], gains[b], extra);
          covariance[a][b] += 2 * copies * sum / data.replicates();
        }
      }
    }
    return covariance;
  }

  /** Adds a level's derivatives of the gradient with respect to K. */
  private void addByKnot(double[] derivatives, double[] k, int level, double[] byKnot) {
    int each = k.length / data.levels();
    for (int at = level * each; at < (level + 1) * each; at++) {
      byKnot[contrast.knot(at)] += derivatives[at] * contrast.rootSlope(at, k[at]);
    }
  }

  private static double poissonPart(double[] a, double[] b) {
    double sum = 0;
    for (int ring = 1; ring <= Radii.KNOTS; ring++) {
      sum += a[ring] * b[ring] / Radii.ringArea(ring);
    }
    return sum;
  }

  private static double extraPart(double[] a, double[] b, double[] extra) {
    double sum = 0;
    for (int m = 0; m < FREQUENCIES; m++) {
      sum += a[m] * b[m] * extra[m];
    }
    return sum;
  }

  /** f² less its Poisson part, which is summed exactly over rings, times each band's measure. */
  private double[] extraPower(int level, double copies, double[][] spectra) {
    double white = data.squaredWeight();
    double effectiveArea = Math.pow(data.eventsPerReplicate(), 2) / data.damped(Radii.KNOTS / 2);
    double[] extra = new double[FREQUENCIES];
    for (int m = 0; m < FREQUENCIES; m++) {
      double f = white;
      for (int p = 0; p < spectra.length; p++) {
        double[] inTime = parts.get(p).inTime();
        f += spectra[p][m] * (inTime[level] - (level > 0 ? inTime[level - 1] : 0)) / copies;
      }
      double below = m == 0 ? 0 : Math.pow(frequency(m - 0.5), 2) / (4 * Math.PI);
      double band = Math.pow(frequency(m + 0.5), 2) / (4 * Math.PI) - below;
      double taken = level > 0 ? 0 : Math.max(0, Math.min(band, 1 / effectiveArea - below));
      extra[m] = (band - taken / data.replicates()) * f * f - band * white * white;
    }
    return extra;
  }

  /** The clusters' part of the residuals' spectrum, on the scale where Poisson noise is 1. */
  private double[] spectrum(ClusterRings part) {
    double[] rings = part.rings().clone();
    double scale = data.eventsPerReplicate() * contrast.inflation(parts);
    Arrays.setAll(rings, ring -> rings[ring] * data.density(ring) / scale);
    return hankel(rings);
  }

  /** The integral of φ over each ring, in units of the noise there. K sums the rings inside it. */
  private double[] filter(double[] byKnot) {
    double[] rings = new double[Radii.KNOTS + 1];
    double phi = 0;
    for (int ring = Radii.KNOTS; ring > 0; ring--) {
      phi += byKnot[ring];
      rings[ring] = phi * Radii.ringArea(ring) * Math.sqrt(data.density(ring)) / data.damped(ring);
    }
    return rings;
  }

  private static double[] hankel(double[] rings) {
    double[] transform = new double[FREQUENCIES];
    Arrays.setAll(transform, m -> BoxNewton.dot(rings, WAVE[m]));
    return transform;
  }

  private static double frequency(double m) {
    return LOWEST * Math.pow(RATIO, m);
  }

  private static double[][] waves() {
    double[][] waves = new double[FREQUENCIES][Radii.MOST + 1];
    for (int m = 0; m < FREQUENCIES; m++) {
      double frequency = frequency(m);
      double inside = 0;
      for (int ring = 1; ring <= Radii.MOST; ring++) {
        double r = Radii.at(ring);
        double disc = 2 * Math.PI * r * besselJ1(frequency * r) / frequency;
        waves[m][ring] = (disc - inside) / Radii.ringArea(ring);
        inside = disc;
      }
    }
    return waves;
  }

  /** To about 1e-6. Commons Math's version refuses the large arguments that occur here. */
  private static double besselJ1(double x) {
    if (x > 16) {
      double phase = x - 0.75 * Math.PI;
      return Math.sqrt(2 / (Math.PI * x))
          * ((1 + 15 / (128 * x * x)) * Math.cos(phase)
              - (0.375 - 105 / (1024 * x * x)) / x * Math.sin(phase));
    }
    double term = x / 2;
    double sum = term;
    for (int n = 1; Math.abs(term) > 1e-12 * x; n++) {
      term *= -x * x / (4.0 * n * (n + 1));
      sum += term;
    }
    return sum;
  }
}
