package org.spcrossfit.internal.quadrature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Grid;
import org.spcrossfit.internal.geometry.Period;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.geometry.Window;
import org.spcrossfit.internal.support.Workers;

/**
 * The rows of several images, one image after another, so that one sum covers them all. There is no
 * common window or grid: whatever is spatial goes through {@link #byImage()}.
 */
public final class ImageRows implements Quadrature {
  private static final String ASK_AN_IMAGE = "Windows and grids belong to single images";

  private final List<Quadrature> images;
  private final List<int[]> members;
  private final ImageSites sites;
  private final double[] weight;
  private final double[] dummyDensity;
  private final int[] firstPixel;
  private final int[] eventRow;
  private final int[] eventSource;
  private final Points events;

  /** {@code members} gives, for each image, the positions of its events among all. */
  public ImageRows(List<Quadrature> images, List<int[]> members) {
    this.images = List.copyOf(images);
    this.members = members;
    Limits.ROWS.require(
        images.stream().mapToDouble(Quadrature::rows).sum(),
        "Use coarser pixels, or approx = \"logistic\".");
    sites = new ImageSites(images.stream().map(Quadrature::sites).toList());
    weight = joined(Quadrature::weight);
    dummyDensity = joined(Quadrature::dummyDensity);
    firstPixel = new int[images.size() + 1];
    for (int k = 0; k < images.size(); k++) {
      firstPixel[k + 1] = firstPixel[k] + images.get(k).pixels();
    }
    eventRow = shifted(Quadrature::eventRow);
    eventSource = ints(k -> Subsets.of(members.get(k), images.get(k).eventSource()));
    events =
        new Points(
                joined(image -> image.events().x()),
                joined(image -> image.events().y()),
                joined(image -> image.events().t()),
                null,
                1)
            .labelled(
                images.get(0).events().type() == null
                    ? null
                    : ints(k -> images.get(k).events().type()),
                null);
  }

  private double[] joined(Function<Quadrature, double[]> column) {
    return Subsets.joined(images.stream().map(column).toList());
  }

  private int[] ints(IntFunction<int[]> ofImage) {
    return IntStream.range(0, images.size())
        .flatMap(k -> Arrays.stream(ofImage.apply(k)))
        .toArray();
  }

  private int[] shifted(Function<Quadrature, int[]> rows) {
    return ints(
        k -> Arrays.stream(rows.apply(images.get(k))).map(row -> row + sites.start(k)).toArray());
  }

  @Override
  public List<Quadrature> byImage() {
    return images;
  }

  @Override
  public Sites sites() {
    return sites;
  }

  @Override
  public double[] weight() {
    return weight;
  }

  @Override
  public Points events() {
    return events;
  }

  @Override
  public int[] eventSource() {
    return eventSource;
  }

  @Override
  public int[] eventRow() {
    return eventRow;
  }

  @Override
  public int[] eventCellRow() {
    return shifted(Quadrature::eventCellRow);
  }

  @Override
  public RowLayout layout() {
    return new RowLayout.Joint(weight.length, period() != null);
  }

  @Override
  public double[] dummyDensity() {
    return dummyDensity;
  }

  @Override
  public boolean cellular() {
    return images.get(0).cellular();
  }

  @Override
  public boolean eventsAlone() {
    return images.get(0).eventsAlone();
  }

  @Override
  public Period period() {
    return images.get(0).period();
  }

  @Override
  public double measure() {
    return images.stream().mapToDouble(Quadrature::measure).sum();
  }

  @Override
  public int pixel(int row) {
    int k = sites.image(row);
    return firstPixel[k] + images.get(k).pixel(row - sites.start(k));
  }

  @Override
  public int pixels() {
    return firstPixel[images.size()];
  }

  /** Each image has its own. */
  @Override
  public List<String> warnings() {
    return List.of();
  }

  @Override
  public List<String> notes() {
    return images.stream().flatMap(image -> image.notes().stream()).distinct().toList();
  }

  /** The rows must be in order. */
  @Override
  public Sites innerSites(int[] rows, Workers workers) {
    List<Sites> inner = new ArrayList<>();
    for (int k = 0, from = 0; k < images.size(); k++) {
      int to = from;
      while (to < rows.length && rows[to] < sites.start(k + 1)) {
        to++;
      }
      int first = sites.start(k);
      inner.add(
          images
              .get(k)
              .innerSites(
                  Arrays.stream(rows, from, to).map(row -> row - first).toArray(), workers));
      from = to;
    }
    return new ImageSites(inner);
  }

  @Override
  public Quadrature excluding(BitSet rows) {
    return new ImageRows(
        IntStream.range(0, images.size())
            .mapToObj(k -> images.get(k).excluding(rows.get(sites.start(k), sites.start(k + 1))))
            .toList(),
        members);
  }

  @Override
  public int[] stratum() {
    throw new IllegalStateException(ASK_AN_IMAGE);
  }

  @Override
  public Grid grid() {
    throw new IllegalStateException(ASK_AN_IMAGE);
  }

  @Override
  public double[] pixelArea() {
    throw new IllegalStateException(ASK_AN_IMAGE);
  }

  @Override
  public Window window() {
    throw new IllegalStateException(ASK_AN_IMAGE);
  }

  @Override
  public double[] timeBreaks() {
    throw new IllegalStateException(ASK_AN_IMAGE);
  }
}
