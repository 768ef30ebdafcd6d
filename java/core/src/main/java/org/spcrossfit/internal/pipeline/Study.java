package org.spcrossfit.internal.pipeline;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.quadrature.Domain;
import org.spcrossfit.internal.support.Wording;

/**
 * How a job's events are divided: into images, into types, or both.
 *
 * @param images empty for a single pattern, or replicates in one window. A question about one image
 *     has only that.
 * @param unitsGiven whether the user named the independent units, which are otherwise the images
 * @param types with the controls first; empty unless types are compared
 * @param columns the events' own columns that the formula reads
 */
public record Study(
    List<ImageDomain> images, boolean unitsGiven, List<String> types, List<EventColumn> columns) {
  public static final Study SINGLE = new Study(List.of(), false, List.of(), List.of());

  /** One image. {@code number} is the value that its events have as their pattern. */
  public record ImageDomain(String name, int number, String unit, Domain domain) {}

  public boolean hasImages() {
    return !images.isEmpty();
  }

  public boolean comparesTypes() {
    return !types.isEmpty();
  }

  /** Whether it is the one pattern that families of clusters, weights and simulation need. */
  boolean isSingle() {
    return !hasImages() && !comparesTypes();
  }

  /** The position of a type that is compared with the controls. Null means the only one. */
  int type(String name) {
    List<String> compared = types.isEmpty() ? types : types.subList(1, types.size());
    if (name == null ? compared.size() > 1 : !compared.contains(name)) {
      throw compared.isEmpty()
          ? input("This fit has no controls, so it has no types to choose among.")
          : input(
              "Choose one of the types that are compared with the controls: %s.",
              Wording.list(compared));
    }
    return name == null ? compared.size() : types.indexOf(name);
  }

  /** For questions about one image. */
  public Study only(String name) {
    List<ImageDomain> chosen = images.stream().filter(image -> image.name().equals(name)).toList();
    if (chosen.isEmpty()) {
      throw StudyBuilder.unknownImage(name, images.stream().map(ImageDomain::name).toList());
    }
    return new Study(chosen, unitsGiven, types, columns);
  }

  /** Runs work on one image, and names the image in any error. */
  public static <T> T within(String image, Supplier<T> work) {
    try {
      return work.get();
    } catch (SpcrossfitException e) {
      throw e.kind() == SpcrossfitException.Kind.CANCELLED
          ? e
          : new SpcrossfitException(e.kind(), "In the image " + image + ": " + e.getMessage());
    }
  }

  /**
   * Each image's warnings. Those that differ only in their numbers are given once, with the other
   * images.
   */
  static List<String> gathered(List<String> names, List<List<String>> warnings) {
    Map<String, String> first = new LinkedHashMap<>();
    Map<String, List<String>> others = new HashMap<>();
    for (int k = 0; k < names.size(); k++) {
      for (String warning : warnings.get(k)) {
        String kind = warning.replaceAll("\\(.*?\\)|[\\d.,]+|s\\b", "");
        if (first.putIfAbsent(kind, "In the image " + names.get(k) + ": " + warning) != null) {
          others.computeIfAbsent(kind, key -> new ArrayList<>()).add(names.get(k));
        }
      }
    }
    return first.keySet().stream()
        .map(
            kind ->
                first.get(kind)
                    + (others.containsKey(kind)
                        ? " Likewise in " + Wording.list(others.get(kind)) + "."
                        : ""))
        .toList();
  }
}
