package org.spcrossfit.internal.pairsum;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;
import org.spcrossfit.internal.lattice.Fourier;

/**
 * Separates time from space in a sum over pairs.
 *
 * <p>The orthonormal sines and cosines on zero-padded slices of time. A kernel that is even in time
 * does not mix them, so a sum over pairs in space and time is a sum of spatial ones.
 */
final class TimeModes {
  private final int slices;
  private final int count;

  /** Padded for kernels that reach over this many slices. */
  TimeModes(int slices, int lags) {
    this.slices = slices;
    count = slices == 1 ? 1 : Fourier.evenLength(slices + lags);
  }

  int count() {
    return count;
  }

  /** From a map for each slice, one after another, to a map for each mode. */
  double[] of(double[] maps) {
    if (count == 1) {
      return maps;
    }
    int cells = maps.length / slices;
    DoubleFFT_1D plan = Fourier.plan(count);
    double single = Math.sqrt(1.0 / count);
    double paired = Math.sqrt(2.0 / count);
    double[] modes = new double[cells * count];
    double[] line = new double[count];
    for (int cell = 0; cell < cells; cell++) {
      for (int k = 0; k < count; k++) {
        line[k] = k < slices ? maps[k * cells + cell] : 0;
      }
      // This gives the lowest and highest frequencies first, and then each other one's two parts.
      plan.realForward(line);
      for (int k = 0; k < count; k++) {
        modes[k * cells + cell] = line[k] * (k < 2 ? single : paired);
      }
    }
    return modes;
  }

  /** What an even kernel multiplies each mode by, from its non-negative lags. */
  double[] gains(double[] lags) {
    if (count == 1) {
      return new double[] {lags[0]};
    }
    double[] line = new double[count];
    for (int k = 0; k < lags.length; k++) {
      line[k] = lags[k];
      line[(count - k) % count] = lags[k];
    }
    Fourier.plan(count).realForward(line);
    double[] gains = new double[count];
    Arrays.setAll(gains, k -> k < 2 ? line[k] : line[k - k % 2]);
    return gains;
  }
}
