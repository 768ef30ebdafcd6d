package org.spcrossfit.internal.nuisance;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.spcrossfit.api.Regressor;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Workers;

/** The user's regression method, applied to the nuisance variables on a scheme's rows. */
public final class RowRegression {
  private static final int BLOCKS = 64;

  private final Likelihood likelihood;
  private final Regressor regressor;
  private final double[][] features;
  private final int[] active;
  private final int rows;

  public RowRegression(Likelihood likelihood, Variables variables, Regressor regressor) {
    this.likelihood = likelihood;
    this.regressor = regressor;
    rows = likelihood.quadrature().rows();
    features = variables.features();
    int types = likelihood.quadrature().types();
    // The controls have no nuisance of their own to learn.
    active =
        IntStream.range(0, rows)
            .filter(row -> likelihood.active(row) && (types == 1 || row % types > 0))
            .toArray();
  }

  public Likelihood likelihood() {
    return likelihood;
  }

  /**
   * The columns that a learner sees; a factor is one indicator for each level.
   *
   * @param type each row's, which it sees only if there are several besides the controls
   */
  public static double[][] features(List<Design.Column> columns, int types, double[] type) {
    Stream<double[]> ofType =
        IntStream.range(1, types > 2 ? types : 1)
            .mapToObj(k -> Arrays.stream(type).map(own -> own == k ? 1 : 0).toArray());
    return Stream.concat(columns.stream().flatMap(column -> indicators(column).stream()), ofType)
        .toArray(double[][]::new);
  }

  private static List<double[]> indicators(Design.Column column) {
    if (!column.isFactor()) {
      return List.of(column.values());
    }
    return IntStream.range(0, column.levels().size())
        .mapToObj(level -> Arrays.stream(column.values()).map(z -> z == level ? 1 : 0).toArray())
        .toList();
  }

  /** Deals the spatial blocks into groups at random, and gives each row its group. */
  public int[] groups(int count, UniformRandomProvider random) {
    List<Quadrature> images = likelihood.quadrature().places().byImage();
    int each = (Math.max(BLOCKS, 4 * count) + images.size() - 1) / images.size();
    int[] block = new int[rows];
    int types = likelihood.quadrature().types();
    int blocks = 0;
    int first = 0;
    for (Quadrature image : images) {
      double[] box = image.window().box();
      double width = box[2] - box[0];
      double height = box[3] - box[1];
      int across = (int) Math.max(1, Math.min(each, Math.round(Math.sqrt(each * width / height))));
      int up = (each + across - 1) / across;
      Sites sites = image.sites();
      for (int row = 0; row < image.rows(); row++, first += types) {
        Arrays.fill(
            block,
            first,
            first + types,
            blocks
                + cut((sites.x(row) - box[0]) / width, across)
                + across * cut((sites.y(row) - box[1]) / height, up));
      }
      blocks += across * up;
    }
    int[] used = Arrays.stream(active).map(row -> block[row]).distinct().sorted().toArray();
    if (used.length < count) {
      throw input(
          "The window has only %d spatial blocks for %d folds. Use fewer folds or finer rasters.",
          used.length, count);
    }
    ArraySampler.shuffle(random, used);
    int[] groupOf = new int[blocks];
    for (int i = 0; i < used.length; i++) {
      groupOf[used[i]] = i % count;
    }
    return Arrays.stream(block).map(b -> groupOf[b]).toArray();
  }

  /** The small shift keeps a pixel centre on a block's edge on one side despite rounding. */
  private static int cut(double share, int parts) {
    return Math.max(0, Math.min(parts - 1, (int) (share * parts + 1e-6)));
  }

  /** Each row's prediction from a fit to the other groups. */
  public double[] outOfBlock(
      Regressor.Task task, double[] response, double[] weight, int[] group, Workers workers) {
    double[] predicted = new double[rows];
    for (int g : Arrays.stream(active).map(row -> group[row]).distinct().sorted().toArray()) {
      workers.checkpoint();
      int[] others = Arrays.stream(active).filter(row -> group[row] != g).toArray();
      int[] held = Arrays.stream(active).filter(row -> group[row] == g).toArray();
      double[] values = RateCorrection.predict(train(task, others, response, weight), at(held));
      for (int i = 0; i < held.length; i++) {
        predicted[held[i]] = values[i];
      }
    }
    return predicted;
  }

  /** The fit to all rows. */
  Regressor.Fitted train(Regressor.Task task, double[] response, double[] weight) {
    return train(task, active, response, weight);
  }

  /** Each row's prediction from the fit to all rows. */
  public double[] inSample(Regressor.Task task, double[] response, double[] weight) {
    double[] values = RateCorrection.predict(train(task, response, weight), at(active));
    double[] predicted = new double[rows];
    for (int i = 0; i < active.length; i++) {
      predicted[active[i]] = values[i];
    }
    return predicted;
  }

  private Regressor.Fitted train(
      Regressor.Task task, int[] candidates, double[] response, double[] weight) {
    int[] chosen = Arrays.stream(candidates).filter(row -> weight[row] > 0).toArray();
    double mean = Arrays.stream(Subsets.of(weight, chosen)).average().orElse(1);
    double[] scaled = Arrays.stream(chosen).mapToDouble(row -> weight[row] / mean).toArray();
    return regressor.fit(task, at(chosen), Subsets.of(response, chosen), scaled);
  }

  private double[][] at(int[] chosen) {
    return Arrays.stream(features)
        .map(column -> Subsets.of(column, chosen))
        .toArray(double[][]::new);
  }
}
