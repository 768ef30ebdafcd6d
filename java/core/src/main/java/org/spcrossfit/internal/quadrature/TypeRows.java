package org.spcrossfit.internal.quadrature;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Workers;

/**
 * The rows on which types are compared: for each event, one row for each type that it could have
 * had, with the controls first. The event is counted on the row of its own type. A row's intensity
 * is that type's chance, so an event's rows expect one event between them.
 */
public final class TypeRows implements Quadrature {
  private static final String ASK_THE_PLACES = "Whatever is spatial goes through places()";

  private final Quadrature places;
  private final int types;
  private final double[] weight;
  private final int[] eventRow;

  /** {@code places} has a row for each event. */
  public TypeRows(Quadrature places, int types) {
    this.places = places;
    this.types = types;
    Limits.ROWS.require(
        (double) places.rows() * types, "Compare fewer types, or take a sample of the controls.");
    weight = repeated(places.weight(), types);
    int[] place = places.eventRow();
    int[] type = places.events().type();
    eventRow = new int[place.length];
    Arrays.setAll(eventRow, event -> place[event] * types + type[event]);
  }

  /** Each value, on all the rows of its event. */
  public static double[] repeated(double[] values, int types) {
    double[] repeated = new double[values.length * types];
    for (int i = 0, row = 0; i < values.length; i++) {
      for (int type = 0; type < types; type++) {
        repeated[row++] = values[i];
      }
    }
    return repeated;
  }

  /**
   * Subtracts from each event's values their mean under {@code weight}. Only differences between
   * types bear on their chances. With one type it does nothing.
   */
  public static void centre(double[] values, double[] weight, int types, int rows) {
    for (int first = 0; types > 1 && first < rows; first += types) {
      double sum = 0;
      double total = 0;
      for (int row = first; row < first + types; row++) {
        sum += weight[row] * values[row];
        total += weight[row];
      }
      double mean = total > 0 ? sum / total : 0;
      for (int row = first; row < first + types; row++) {
        values[row] -= mean;
      }
    }
  }

  @Override
  public Quadrature places() {
    return places;
  }

  @Override
  public int types() {
    return types;
  }

  @Override
  public double[] weight() {
    return weight;
  }

  @Override
  public int[] eventRow() {
    return eventRow;
  }

  @Override
  public int[] eventCellRow() {
    return eventRow;
  }

  @Override
  public RowLayout layout() {
    return new RowLayout.Joint(weight.length, period() != null);
  }

  @Override
  public int pixel(int row) {
    return places.pixel(row / types);
  }

  @Override
  public Points events() {
    return places.events();
  }

  @Override
  public int[] eventSource() {
    return places.eventSource();
  }

  @Override
  public double[] dummyDensity() {
    return places.dummyDensity();
  }

  @Override
  public boolean cellular() {
    return places.cellular();
  }

  @Override
  public int pixels() {
    return places.pixels();
  }

  @Override
  public Period period() {
    return places.period();
  }

  @Override
  public double measure() {
    return places.measure();
  }

  @Override
  public List<String> warnings() {
    return places.warnings();
  }

  @Override
  public List<String> notes() {
    return places.notes();
  }

  @Override
  public Sites sites() {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public int[] stratum() {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public Grid grid() {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public double[] pixelArea() {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public Window window() {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public double[] timeBreaks() {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public Sites innerSites(int[] rows, Workers workers) {
    throw new IllegalStateException(ASK_THE_PLACES);
  }

  @Override
  public Quadrature excluding(BitSet rows) {
    throw new IllegalStateException(ASK_THE_PLACES);
  }
}
