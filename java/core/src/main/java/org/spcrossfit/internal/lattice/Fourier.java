package org.spcrossfit.internal.lattice;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jtransforms.fft.DoubleFFT_1D;
import org.spcrossfit.internal.support.Workers;

/**
 * Zero-padded real transforms over x and y, with x fastest. A spectrum holds the complex values for
 * the non-negative x frequencies. Thread-safe.
 *
 * <p>JTransforms' own 2-D real transform needs powers of two and starts threads, so this class
 * drives its 1-D transforms, at lengths for which they stay on the calling thread.
 */
public final class Fourier {
  private static final Map<Integer, DoubleFFT_1D> PLANS = new ConcurrentHashMap<>();
  private static final int LONGEST_SERIAL_POWER_OF_TWO = 2048;
  private static final int LONGEST_PREFERRED_POWER_OF_TWO = 256;
  private static final int LINES_AT_ONCE = 8;
  private static final int PIECE = 1 << 14;

  private final int px;
  private final int py;
  private final int half;
  private final Workers workers;

  /** Each axis gets at least the given length. */
  public Fourier(int leastX, int leastY, Workers workers) {
    this.px = evenLength(leastX);
    this.py = friendly(leastY);
    this.half = px / 2 + 1;
    this.workers = workers;
  }

  private Fourier(Fourier lengths, Workers workers) {
    this.px = lengths.px;
    this.py = lengths.py;
    this.half = lengths.half;
    this.workers = workers;
  }

  /** The same transforms on other threads. */
  public Fourier on(Workers others) {
    return new Fourier(this, others);
  }

  /** A length for a real transform. */
  public static int evenLength(int least) {
    return 2 * friendly((least + 1) / 2);
  }

  /** The next length with no prime factor above 5, or a short power of two that is near. */
  private static int friendly(int least) {
    // A power of two takes about two thirds of the time for each value.
    int power = Integer.highestOneBit(Math.max(1, 2 * least - 1));
    if (power <= LONGEST_PREFERRED_POWER_OF_TWO && power <= 1.15 * least) {
      return power;
    }
    for (int length = Math.max(1, least); ; length++) {
      int rest = length;
      for (int prime : new int[] {2, 3, 5}) {
        while (rest % prime == 0) {
          rest /= prime;
        }
      }
      if (rest == 1 && (length <= LONGEST_SERIAL_POWER_OF_TWO || Integer.bitCount(length) > 1)) {
        return length;
      }
    }
  }

  public static DoubleFFT_1D plan(int length) {
    return PLANS.computeIfAbsent(length, n -> new DoubleFFT_1D(n));
  }

  public int px() {
    return px;
  }

  public int py() {
    return py;
  }

  /** The number of complex values in a spectrum. */
  public int plane() {
    return half * py;
  }

  /** The spectrum of an nx × ny array. */
  public double[] forward(double[] values, int nx, int ny) {
    return forward(values, nx, ny, 0, 1);
  }

  /** The spectra of {@code count} of the nx × ny arrays that follow each other in the values. */
  public double[] forward(double[] values, int nx, int ny, int first, int count) {
    double[] spectrum = new double[2 * plane() * count];
    DoubleFFT_1D alongX = plan(px);
    inPieces(
        ny * count,
        px,
        (from, to) -> {
          for (int line = from; line < to; line++) {
            int at = 2 * half * (line / ny * py + line % ny);
            System.arraycopy(values, (first * ny + line) * nx, spectrum, at, nx);
            alongX.realForward(spectrum, at);
            spectrum[at + px] = spectrum[at + 1];
            spectrum[at + 1] = 0;
          }
        });
    across(spectrum, count, half, py, true);
    return spectrum;
  }

  /** The first nx × ny values of a spectrum's inverse. Overwrites the spectrum. */
  public double[] inverse(double[] spectrum, int nx, int ny) {
    across(spectrum, 1, half, py, false);
    double[] values = new double[nx * ny];
    DoubleFFT_1D alongX = plan(px);
    inPieces(
        ny,
        px,
        (from, to) -> {
          for (int line = from; line < to; line++) {
            int at = 2 * half * line;
            spectrum[at + 1] = spectrum[at + px];
            alongX.realInverse(spectrum, at, true);
            System.arraycopy(spectrum, at, values, line * nx, nx);
          }
        });
    return values;
  }

  /** The real spectrum of a kernel that is even in x and y, from its first quadrant. */
  public double[] evenSpectrum(double[][] quadrant) {
    // Every transform here is real, so two columns travel as one complex column.
    int width = half + half % 2;
    double[] packed = new double[width * py];
    DoubleFFT_1D alongX = plan(px);
    for (int j = 0; j < quadrant.length; j++) {
      double[] line = new double[px + 2];
      for (int i = 0; i < quadrant[j].length; i++) {
        line[i] = quadrant[j][i];
        line[(px - i) % px] = quadrant[j][i];
      }
      alongX.realForward(line);
      line[px] = line[1];
      System.arraycopy(realParts(line), 0, packed, j * width, half);
      System.arraycopy(packed, j * width, packed, (py - j) % py * width, half);
    }
    across(packed, 1, width / 2, py, true);
    double[] spectrum = new double[plane()];
    for (int j = 0; j < py; j++) {
      System.arraycopy(packed, j * width, spectrum, j * half, half);
    }
    return spectrum;
  }

  /** The first quadrant of the even part of the kernel with this real spectrum. */
  public double[][] evenInverse(double[] spectrum, int lagsX, int lagsY) {
    int width = half + half % 2;
    double[] packed = new double[width * py];
    for (int j = 0; j < py; j++) {
      int mirror = (py - j) % py * half;
      for (int i = 0; i < half; i++) {
        packed[j * width + i] = (spectrum[j * half + i] + spectrum[mirror + i]) / 2;
      }
    }
    across(packed, 1, width / 2, py, false);
    double[][] quadrant = new double[lagsY + 1][];
    inPieces(
        lagsY + 1,
        px,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            double[] line = new double[px];
            for (int i = 0; i < half - 1; i++) {
              line[2 * i] = packed[j * width + i];
            }
            line[1] = packed[j * width + half - 1];
            plan(px).realInverse(line, true);
            quadrant[j] = Arrays.copyOf(line, lagsX + 1);
          }
        });
    return quadrant;
  }

  /** The convolution of an nx × ny array with the kernel whose real spectrum is given. */
  public double[] convolve(double[] values, int nx, int ny, double[] kernel) {
    double[] spectrum = forward(values, nx, ny);
    for (int k = 0; k < kernel.length; k++) {
      spectrum[2 * k] *= kernel[k];
      spectrum[2 * k + 1] *= kernel[k];
    }
    return inverse(spectrum, nx, ny);
  }

  /** A spectrum times a real gain, in a new array. */
  public static double[] filtered(double[] spectrum, double[] gain) {
    double[] product = new double[spectrum.length];
    for (int k = 0; k < gain.length; k++) {
      product[2 * k] = spectrum[2 * k] * gain[k];
      product[2 * k + 1] = spectrum[2 * k + 1] * gain[k];
    }
    return product;
  }

  /** Adds Re(a × conjugate of b) to {@code sums}, the spectrum of their even cross-correlation. */
  public static void addProduct(double[] a, double[] b, double[] sums) {
    for (int k = 0; k < sums.length; k++) {
      sums[k] += a[2 * k] * b[2 * k] + a[2 * k + 1] * b[2 * k + 1];
    }
  }

  private static double[] realParts(double[] spectrum) {
    double[] real = new double[spectrum.length / 2];
    for (int k = 0; k < real.length; k++) {
      real[k] = spectrum[2 * k];
    }
    return real;
  }

  /** Transforms the columns of each of several length × width complex matrices. */
  private void across(double[] data, int matrices, int width, int length, boolean forward) {
    if (length == 1) {
      return;
    }
    DoubleFFT_1D plan = plan(length);
    int bands = (width + LINES_AT_ONCE - 1) / LINES_AT_ONCE;
    inPieces(
        matrices * bands,
        2 * LINES_AT_ONCE * length,
        (from, to) -> {
          double[] lines = new double[2 * length * LINES_AT_ONCE];
          for (int band = from; band < to; band++) {
            int column = band % bands * LINES_AT_ONCE;
            int count = Math.min(LINES_AT_ONCE, width - column);
            int corner = 2 * (band / bands * width * length + column);
            if (isZero(data, corner, 2 * width, length, 2 * count)) {
              continue; // As are most columns of a smooth map's spectrum.
            }
            transpose(data, corner, 2 * width, lines, 0, 2 * length, length, count);
            for (int c = 0; c < count; c++) {
              if (forward) {
                plan.complexForward(lines, 2 * length * c);
              } else {
                plan.complexInverse(lines, 2 * length * c, true);
              }
            }
            transpose(lines, 0, 2 * length, data, corner, 2 * width, count, length);
          }
        });
  }

  private static boolean isZero(double[] data, int from, int stride, int rows, int values) {
    for (int r = 0; r < rows; r++) {
      for (int at = from + r * stride; at < from + r * stride + values; at++) {
        if (data[at] != 0) {
          return false;
        }
      }
    }
    return true;
  }

  private static void transpose(
      double[] in,
      int from,
      int inStride,
      double[] out,
      int to,
      int outStride,
      int rows,
      int cols) {
    for (int r = 0; r < rows; r++) {
      for (int c = 0; c < cols; c++) {
        out[to + c * outStride + 2 * r] = in[from + r * inStride + 2 * c];
        out[to + c * outStride + 2 * r + 1] = in[from + r * inStride + 2 * c + 1];
      }
    }
  }

  private void inPieces(int count, int sizeOfEach, Workers.Range work) {
    int each = Math.max(1, PIECE / sizeOfEach);
    workers.each(
        (count + each - 1) / each, i -> work.run(i * each, Math.min(count, (i + 1) * each)));
  }
}
