package org.spcrossfit.internal.model;

import java.util.List;
import java.util.function.Consumer;
import org.spcrossfit.internal.support.Workers;

/**
 * Evaluates the model's intensity on a scheme's rows.
 *
 * <p>A link and a baseline on some rows, and the passes over those rows.
 *
 * @param offset the log baseline, or null
 * @param stride a pass visits one block in so many
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowIntensity(int rows, Link link, double[] offset, int stride) {
  public RowIntensity(int rows, Link link, double[] offset) {
    this(rows, link, offset, 1);
  }

  /** For a design, on the rows of {@code types} where there are any to compare. */
  public static RowIntensity of(Design design, Link link, List<String> types) {
    return types.isEmpty()
        ? new RowIntensity(design.rows(), link, design.offset())
        : new RowIntensity(
            design.rows() * types.size(), new TypesLink(link, design.offset(), types), null);
  }

  /** Work that adds a block's contributions to {@code sums}. */
  @FunctionalInterface
  public interface BlockSum {
    void add(Block block, double[] sums);
  }

  /** Sums over blocks whose log intensity and derivatives are filled in at θ and the curve. */
  public double[] sum(
      double[] theta, NuisanceCurve curve, int length, Workers workers, BlockSum work) {
    int types = link.types();
    int step = Block.CAPACITY / types * types;
    return workers.sum(
        rows / types,
        length,
        (from, to, sums) -> {
          Block block = new Block(link.size(), types);
          for (block.from = from * types; block.from < to * types; block.from += step * stride) {
            block.size = Math.min(step, to * types - block.from);
            fill(theta, curve, block);
            work.add(block, sums);
          }
        });
  }

  /** As {@link #sum}, for work that writes to rows. */
  public void each(double[] theta, NuisanceCurve curve, Workers workers, Consumer<Block> work) {
    sum(theta, curve, 0, workers, (block, sums) -> work.accept(block));
  }

  /** λ on every row. */
  public double[] values(double[] theta, NuisanceCurve curve, Workers workers) {
    double[] values = new double[rows];
    each(
        theta,
        curve,
        workers,
        block -> {
          for (int i = 0; i < block.size; i++) {
            values[block.from + i] =
                block.types > 1 ? block.chance[i] : Math.exp(block.logIntensity[i]);
          }
        });
    return values;
  }

  private void fill(double[] theta, NuisanceCurve curve, Block block) {
    curve.level(block);
    link.evaluate(theta, block);
    if (offset != null) {
      for (int i = 0; i < block.size; i++) {
        block.logIntensity[i] += offset[block.from + i];
      }
    }
  }
}
