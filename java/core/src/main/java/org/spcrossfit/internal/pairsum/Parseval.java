package org.spcrossfit.internal.pairsum;

import java.util.List;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/**
 * Adds up products over all pairs of cells without visiting the pairs.
 *
 * <p>The sums Σ a(u) c(u - v) b(v) on a lattice, from the spectra of a, b and c. The modes in time
 * are transformed a few at once, and their spectra read a run at a time, so that both stay in
 * cache.
 */
final class Parseval {
  private static final int RUN = 128;
  private static final int VALUES_AT_ONCE = 1 << 12;

  private final Fourier fourier;
  private final PaddedPlane plane;
  private final int modes;
  private final Workers workers;

  /** A kernel c whose gain is space × time - shift, by frequency in space and mode in time. */
  @SuppressWarnings("ArrayRecordComponent")
  record Filter(double[] space, double[] time, double shift) {}

  Parseval(PaddedPlane plane, int modes, Workers workers) {
    this.fourier = plane.fourier();
    this.plane = plane;
    this.modes = modes;
    this.workers = workers;
  }

  /**
   * A matrix of sums for each filter. Only the first {@code whole} have more than their diagonal.
   *
   * @param columns each has a map for every mode
   */
  double[][][] sums(double[][] columns, List<Filter> filters, int whole) {
    int count = columns.length;
    int each = Math.max(1, VALUES_AT_ONCE / fourier.plane());
    int batches = (modes + each - 1) / each;
    double[] total = new double[filters.size() * count * count];
    for (double[] part :
        workers.map(
            batches,
            b -> batch(columns, b * each, Math.min(each, modes - b * each), filters, whole))) {
      Matrices.add(total, 1, part);
    }
    return Products.mirrored(total, filters.size(), count);
  }

  private double[] batch(
      double[][] columns, int firstMode, int maps, List<Filter> filters, int whole) {
    int count = columns.length;
    Workers inner = maps < modes ? workers.serial() : workers;
    List<double[]> spectra =
        inner.map(count, j -> plane.spectra(columns[j], firstMode, maps, inner));
    return inner.sum(
        fourier.plane() * maps,
        filters.size() * count * count,
        (from, to, sums) -> {
          SpectrumRun run = new SpectrumRun(spectra, filters.size());
          for (int at = from; at < to; at += RUN) {
            run.size = Math.min(RUN, to - at);
            for (int f = 0; f < filters.size(); f++) {
              fill(filters.get(f), firstMode * fourier.plane() + at, run.size, run.gains[f]);
            }
            run.addWhole(at, whole, sums);
            run.addDiagonals(at, whole, sums);
          }
        });
  }

  /** A stored frequency stands for its mirror image too, unless it is at either end of a line. */
  private void fill(Filter filter, int from, int size, double[] gain) {
    int half = fourier.plane() / fourier.py();
    double twice = 2.0 / fourier.px() / fourier.py();
    for (int done = 0; done < size; ) {
      int inPlane = (from + done) % fourier.plane();
      int length = Math.min(size - done, fourier.plane() - inPlane);
      double factor = twice * filter.time[(from + done) / fourier.plane()];
      double shift = twice * filter.shift;
      for (int i = 0; i < length; i++) {
        gain[done + i] = filter.space[inPlane + i] * factor - shift;
      }
      done += length;
    }
    for (int lineStart = -(from % half); lineStart < size; lineStart += half) {
      if (lineStart >= 0) {
        gain[lineStart] /= 2;
      }
      if (lineStart + half <= size) {
        gain[lineStart + half - 1] /= 2;
      }
    }
  }

  /** Scratch space for some neighbouring frequencies. */
  private static final class SpectrumRun {
    private final List<double[]> spectra;
    private final int count;
    private final double[][] gains;
    private final double[][] values;
    private final double[] weight = new double[2 * RUN];
    private final double[] scratch = new double[2 * RUN];
    private int size;

    SpectrumRun(List<double[]> spectra, int filters) {
      this.spectra = spectra;
      count = spectra.size();
      gains = new double[filters][RUN];
      values = new double[count][2 * RUN];
    }

    void addWhole(int at, int whole, double[] sums) {
      for (int j = 0; j < count; j++) {
        System.arraycopy(spectra.get(j), 2 * at, values[j], 0, 2 * size);
      }
      for (int f = 0; f < whole; f++) {
        for (int i = 0; i < size; i++) {
          weight[2 * i] = gains[f][i];
          weight[2 * i + 1] = gains[f][i];
        }
        Products.addGram(values, weight, 2 * size, scratch, sums, f * count * count);
      }
    }

    void addDiagonals(int at, int first, double[] sums) {
      for (int j = 0; j < count && first < gains.length; j++) {
        double[] a = spectra.get(j);
        for (int i = 0, k = 2 * at; i < size; i++, k += 2) {
          scratch[i] = a[k] * a[k] + a[k + 1] * a[k + 1];
        }
        double[] byFilter = new double[gains.length];
        Products.addEach(scratch, gains, first, size, byFilter, 0);
        for (int f = first; f < gains.length; f++) {
          sums[(f * count + j) * count + j] += byFilter[f];
        }
      }
    }
  }
}
