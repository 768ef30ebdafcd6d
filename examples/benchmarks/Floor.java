import java.util.Arrays;
import org.spcrossfit.internal.lattice.Fourier;
import org.spcrossfit.internal.support.Workers;

/**
 * Prints the seconds that a cross-fit must take at this machine's measured rates, on all its cores.
 * It takes the numbers of pixels and covariates, and the columns and rows of the mesh on which the
 * variance is measured.
 *
 * <p>A pass reads the covariates and weights once and takes one exponential for each pixel. A fit
 * needs three for its Newton steps, one for each of five folds, and two for its variance. That also
 * needs an FFT for each band of scales, one for each covariate, and six for the residuals and their
 * mean.
 */
public final class Floor {
  private static final int PASSES = 10;
  private static final int OTHER_TRANSFORMS = 6;

  private Floor() {}

  public static void main(String[] arguments) {
    int[] size = Arrays.stream(arguments).mapToInt(Integer::parseInt).toArray();
    Workers workers = new Workers(0);
    double[][] columns = new double[size[1] + 1][size[0]];
    Arrays.stream(columns).forEach(column -> Arrays.setAll(column, row -> Math.sin(row)));
    double pass =
        fastest(
            () -> workers.sum(size[0], 1, (from, to, sums) -> sums[0] = pass(columns, from, to)));
    Fourier fourier = new Fourier(2 * size[2], 2 * size[3], workers);
    double[] map = Arrays.copyOf(columns[0], size[2] * size[3]);
    double transform = fastest(() -> fourier.forward(map, size[2], size[3]));
    int bands = Integer.SIZE - Integer.numberOfLeadingZeros(size[2]);
    System.out.println(PASSES * pass + (bands + size[1] + OTHER_TRANSFORMS) * transform);
  }

  private static double pass(double[][] columns, int from, int to) {
    double total = 0;
    for (int row = from; row < to; row++) {
      double log = 0;
      for (double[] column : columns) {
        log += column[row];
      }
      total += Math.exp(log);
    }
    return total;
  }

  /** The least time in two seconds of trials. */
  private static double fastest(Runnable work) {
    long least = Long.MAX_VALUE;
    for (long end = System.nanoTime() + 2_000_000_000L; System.nanoTime() < end; ) {
      long start = System.nanoTime();
      work.run();
      least = Math.min(least, System.nanoTime() - start);
    }
    return least / 1e9;
  }
}
