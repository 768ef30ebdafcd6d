package org.spcrossfit;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One of many patterns in a study, such as a section of tissue or a forest plot: its name, and
 * whatever it has of its own. Each method returns a changed copy. See {@link Model#images}.
 */
public final class Image implements Serializable {
  private static final long serialVersionUID = 1L;

  final String name;

  /** Null if it has the model's. */
  final Region region;

  final Map<String, Covariate> covariates;
  final Map<String, String> labels;

  private Image(
      String name, Region region, Map<String, Covariate> covariates, Map<String, String> labels) {
    this.name = name;
    this.region = region;
    this.covariates = covariates;
    this.labels = labels;
  }

  /** The image whose events have this name in their column. */
  public static Image named(String name) {
    return new Image(Objects.requireNonNull(name, "name"), null, Map.of(), Map.of());
  }

  /** With its own study region. */
  public Image in(Region own) {
    return new Image(name, Objects.requireNonNull(own, "region"), covariates, labels);
  }

  /** With its own covariate, which stands for the model's of the same name. */
  public Image with(Covariate covariate) {
    return new Image(name, region, plus(covariates, covariate.name(), covariate), labels);
  }

  /** With a number that belongs to the whole image, such as a dose. */
  public Image with(String covariate, double value) {
    return with(Covariate.constant(covariate, value, List.of()));
  }

  /** With a level that belongs to the whole image, such as a treatment arm or a patient. */
  public Image with(String factor, String level) {
    return new Image(
        name, region, covariates, plus(labels, factor, Objects.requireNonNull(level, "level")));
  }

  static <T> Map<String, T> plus(Map<String, T> map, String key, T value) {
    Map<String, T> more = new HashMap<>(map);
    more.put(key, value);
    return Map.copyOf(more);
  }
}
