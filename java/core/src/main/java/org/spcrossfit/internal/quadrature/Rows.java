package org.spcrossfit.internal.quadrature;

import org.spcrossfit.internal.support.Workers;

/**
 * Sites that each lie in a cell and a slice. A site is at their centres unless it has coordinates
 * of its own, so cells cost no coordinate arrays.
 */
final class Rows implements Sites {
  /** The coordinates of a run of rows that starts at {@code from}. */
  @SuppressWarnings("ArrayRecordComponent")
  record Own(int from, double[] values) {
    static final Own NONE = new Own(0, new double[0]);

    static Own of(int from, double[] valuesOrNull) {
      return valuesOrNull == null ? NONE : new Own(from, valuesOrNull);
    }

    boolean has(int row) {
      return row >= from && row - from < values.length;
    }

    double at(int row) {
      return values[row - from];
    }
  }

  /** Null for a spatial pattern. */
  final Timeline timeline;

  private final Support support;
  private final int[] cell;
  private final int[] slice;
  private final Own x;
  private final Own y;
  private final Own t;
  private final Indexes indexes;

  /** Null unless the sites are the events. */
  private int[] events;

  /** A null {@code cell} means every cell in order; {@code slice} is null without a timeline. */
  Rows(
      Support support,
      int[] cell,
      Timeline timeline,
      int[] slice,
      Own x,
      Own y,
      Own t,
      Workers workers) {
    this.support = support;
    this.cell = cell;
    this.timeline = timeline;
    this.slice = slice;
    this.x = x;
    this.y = y;
    this.t = t;
    this.indexes = new Indexes(support.domain.layers(), layer -> positions(layer, workers));
  }

  /** Says that the sites are the events at these positions. It is for whoever builds them. */
  Rows ofEvents(int[] positions) {
    events = positions;
    return this;
  }

  @Override
  public int[] events() {
    return events;
  }

  int cell(int row) {
    return cell == null ? row : cell[row];
  }

  int slice(int row) {
    return slice == null ? 0 : slice[row];
  }

  @Override
  public int rows() {
    return cell == null ? support.mosaic.size() : cell.length;
  }

  @Override
  public double x(int row) {
    return x.has(row) ? x.at(row) : support.mosaic.x(cell(row));
  }

  @Override
  public double y(int row) {
    return y.has(row) ? y.at(row) : support.mosaic.y(cell(row));
  }

  @Override
  public double t(int row) {
    if (timeline == null) {
      return Double.NaN;
    }
    return t.has(row) ? t.at(row) : timeline.centre(slice[row]);
  }

  @Override
  public int[] index(int layer) {
    return indexes.of(layer);
  }

  private int[] positions(int number, Workers workers) {
    Layer layer = support.layer(number);
    int[] positions = new int[rows()];
    workers.ranges(
        positions.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            int time = timeline == null ? 0 : timeline.offset(number, slice[row]);
            positions[row] =
                layer.isSampled() || layer.warp() != null
                    ? support.mosaic.position(number, cell(row), x(row), y(row), time)
                    : time + support.mosaic.offset(number, cell(row));
          }
        });
    return positions;
  }
}
