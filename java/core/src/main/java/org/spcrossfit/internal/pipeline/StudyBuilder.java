package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.quadrature.Subsets;
import org.spcrossfit.internal.support.Finding;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/**
 * Divides a job's events into types and images, by the same rules for the Java API and the bridge.
 */
public final class StudyBuilder {
  private static final int MOST_TYPES = 32;
  private static final int MOST_IMAGES = 10_000;

  private final Remarks remarks;
  private final List<EventColumn> columns = new ArrayList<>();
  private final List<Study.ImageDomain> images = new ArrayList<>();
  private Points events;
  private List<String> types = List.of();
  private List<String> names = List.of();
  private List<String> units;

  /** Puts one image's inputs on a plane. Without images, it is called once, with the number 0. */
  @FunctionalInterface
  public interface Placer {
    Placement.Placed place(int image, Points events, Remarks remarks);
  }

  /** The events on their planes, with the domain of the first image. */
  public record Built(Points events, Domain domain, Study study) {}

  /**
   * {@code source} is each event's position in the events' columns, or null if they are in order.
   */
  public StudyBuilder(Points events, int[] source, Remarks remarks) {
    this.events = events.labelled(null, source);
    this.remarks = remarks;
  }

  /**
   * Compares the types.
   *
   * @param code each event's position in {@code levels}, or -1
   * @param fitted the types of the fit whose job this is; empty for a new one
   */
  public void compare(int[] code, List<String> levels, String controls, List<String> fitted) {
    int[][] members = Subsets.members(code, levels.size());
    List<String> occurring =
        IntStream.range(0, levels.size())
            .filter(k -> members[k].length > 0)
            .mapToObj(levels::get)
            .toList();
    types = fitted.isEmpty() ? ordered(occurring, controls) : fitted;
    if (occurring.size() < levels.size()) {
      remarks
          .notes()
          .add(
              "No event is of the type %s, so it is left out."
                  .formatted(
                      Wording.list(
                          levels.stream().filter(level -> !occurring.contains(level)).toList())));
    }
    int[] position = levels.stream().mapToInt(types::indexOf).toArray();
    events =
        events.labelled(
            Arrays.stream(code).map(k -> k < 0 ? -1 : position[k]).toArray(),
            events.source() != null ? events.source() : Subsets.sequence(0, code.length));
  }

  private static List<String> ordered(List<String> occurring, String controls) {
    if (!occurring.contains(controls)) {
      throw input(
          "controls is \"%s\", but no event is of that type. The types are: %s.",
          controls, Wording.list(occurring));
    }
    if (occurring.size() == 1) {
      throw input(
          "Every event is of the type \"%s\", so there is nothing to compare with the controls. Give the cases too.",
          controls);
    }
    if (occurring.size() > MOST_TYPES) {
      throw input(
          "There are %,d types, and the limit is %d. Check that type names the right column, or merge rare types.",
          occurring.size(), MOST_TYPES);
    }
    return Stream.concat(
            Stream.of(controls), occurring.stream().filter(type -> !type.equals(controls)))
        .toList();
  }

  /**
   * Divides the events into images.
   *
   * @param image each event's position in {@code imageNames}, or -1
   * @param oneTable whether the events came in one table, so that messages count its rows
   */
  public void divide(int[] image, List<String> imageNames, boolean oneTable) {
    if (imageNames.isEmpty() || imageNames.size() > MOST_IMAGES) {
      throw input(
          "There are %,d images, and there must be from 1 to %,d. Check the column that names them.",
          imageNames.size(), MOST_IMAGES);
    }
    Set<String> seen = new HashSet<>();
    for (String name : imageNames) {
      if (!seen.add(name)) {
        throw input("Two images are called %s. Give each its own name.", name);
      }
    }
    names = imageNames;
    Points rows =
        oneTable
            ? events.inPatterns(null, 1).withRows()
            : events.inPatterns(image, names.size()).withRows();
    int[] lost = IntStream.range(0, image.length).filter(i -> image[i] < 0).toArray();
    if (lost.length > 0) {
      remarks
          .warnings()
          .add(rows.dropped(lost, "whose image is missing, or is not in the table of images"));
    }
    events = rows.inPatterns(image, names.size());
    int[][] members = Subsets.members(image, names.size());
    List<String> empty =
        IntStream.range(0, names.size())
            .filter(k -> members[k].length == 0)
            .mapToObj(names::get)
            .toList();
    if (!empty.isEmpty()) {
      // A table may have lost an image's rows by mistake, which an empty pattern cannot have.
      (oneTable ? remarks.warnings() : remarks.notes())
          .add(
              "These images have no events, and count as searched in vain: %s."
                  .formatted(Wording.list(empty)));
    }
  }

  /** Names each image's unit. An empty name is missing. */
  public void units(List<String> ofImage) {
    if (ofImage.size() != names.size()) {
      throw input(
          "unit must name a column, or give one value for each of the %,d images, but has %,d.",
          names.size(), ofImage.size());
    }
    if (ofImage.contains("")) {
      throw input("The image %s has no unit. Give it one.", names.get(ofImage.indexOf("")));
    }
    units = ofImage;
  }

  /** The same from a column of the events, whose values are positions in {@code levels}. */
  public void units(EventColumn column, List<String> levels) {
    units(
        IntStream.range(0, names.size())
            .mapToObj(k -> levels.get(Study.within(names.get(k), () -> (int) column.valueIn(k))))
            .toList());
  }

  /** Lets the formula read a column of the events. */
  public void read(EventColumn column) {
    if (types.isEmpty() && names.isEmpty()) {
      throw input("%s", Finding.MARK_AS_COVARIATE.text(List.of(column.name())));
    }
    for (int k = 0; types.isEmpty() && k < names.size(); k++) {
      int image = k;
      Study.within(names.get(k), () -> column.valueIn(image));
    }
    if (!types.isEmpty()) {
      remarks
          .notes()
          .add(
              "%s is a column of the events, so maps hold it at its median, or its commonest level."
                  .formatted(column.name()));
    }
    columns.add(column);
  }

  static SpcrossfitException unknownImage(String name, List<String> names) {
    return names.isEmpty()
        ? input("This fit is to one pattern, so it has no images to choose among.")
        : input("There is no image %s. The images are: %s.", name, Wording.list(names));
  }

  /** {@code only} names the one image that a question is about, or is null. */
  public Built build(Placer placer, String only) {
    if (only != null && !names.contains(only)) {
      throw unknownImage(only, names);
    }
    if (names.isEmpty()) {
      Placement.Placed placed = placer.place(0, events, remarks);
      return new Built(placed.events(), placed.domain(), study());
    }
    int[][] members = Subsets.members(events.replicate(), names.size());
    double[] x = events.x().clone();
    double[] y = events.y().clone();
    List<List<String>> warnings = new ArrayList<>();
    for (int k = 0; k < names.size(); k++) {
      int image = k;
      if (only == null || only.equals(names.get(k))) {
        Remarks own = new Remarks();
        Placement.Placed placed =
            Study.within(
                names.get(k),
                () ->
                    placer.place(
                        image, Subsets.of(events, members[image]).inPatterns(null, 1), own));
        for (int i = 0; i < members[k].length; i++) {
          x[members[k][i]] = placed.events().x()[i];
          y[members[k][i]] = placed.events().y()[i];
        }
        images.add(
            new Study.ImageDomain(
                names.get(k), k, (units == null ? names : units).get(k), placed.domain()));
        remarks.notes().addAll(own.notes());
        warnings.add(own.warnings());
      }
    }
    remarks
        .warnings()
        .addAll(Study.gathered(images.stream().map(Study.ImageDomain::name).toList(), warnings));
    return new Built(events.at(x, y), images.get(0).domain(), study());
  }

  private Study study() {
    return new Study(List.copyOf(images), units != null, types, List.copyOf(columns));
  }
}
