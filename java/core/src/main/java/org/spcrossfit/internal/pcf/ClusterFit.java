package org.spcrossfit.internal.pcf;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Chosen;

/** A pair correlation: Poisson, known, or a cluster family with its parameters. Immutable. */
public final class ClusterFit {
  /** The distance of each variant from the fit, in standard deviations. */
  public static final double VARIANT_STEP = 1e-3;

  private static final String KNOWN = "known";

  /** For many images, or types, which no one family describes. */
  public static final ClusterFit UNDESCRIBED = poisson(FitNotes.NONE);

  private static final String NO_FAMILY = "not described";
  private static final String LASTING = "_lasting";

  private final List<Component> components;
  private final List<List<Component>> variants;
  private final KnownTable known;
  private final List<PcfProduct> terms;
  private final FitNotes remarks;

  /** What the summary says: {@code origin} is how the fit was reached, and may be empty. */
  public record FitNotes(String origin, List<String> notes, List<String> warnings) {
    public static final FitNotes NONE = new FitNotes("", List.of(), List.of());

    public FitNotes {
      notes = List.copyOf(notes);
      warnings = List.copyOf(warnings);
    }
  }

  private ClusterFit(
      List<Component> components, List<List<Component>> variants, KnownTable known, FitNotes said) {
    this.components = components;
    this.variants = variants;
    this.known = known;
    this.terms = known == null ? components.stream().map(Component::term).toList() : known.terms();
    this.remarks = said;
  }

  public static ClusterFit poisson(FitNotes remarks) {
    return new ClusterFit(List.of(), List.of(), null, remarks);
  }

  public static ClusterFit known(KnownTable table) {
    return new ClusterFit(List.of(), List.of(), table, FitNotes.NONE);
  }

  /** Of two components, the second is the one that lasts. */
  public static ClusterFit fitted(
      List<Component> components, List<List<Component>> variants, FitNotes remarks) {
    return new ClusterFit(components, variants, null, remarks);
  }

  /**
   * A family at given parameters, named as in {@link #parameters()}.
   *
   * @param covariance an LGCP's; null means exponential
   */
  public static ClusterFit of(String family, Map<String, Double> parameters, String covariance) {
    FamilyName name = Chosen.of("clusters", FamilyName.values(), family);
    if (name == FamilyName.POISSON) {
      return poisson(FitNotes.NONE);
    }
    Family shape = Family.of(name, covariance, parameters.getOrDefault("nu", Double.NaN));
    List<Component> components = new ArrayList<>();
    double duration = parameters.getOrDefault("duration", Double.POSITIVE_INFINITY);
    if (!(duration > 0)) {
      throw input("duration must be positive, but is %s.", duration);
    }
    components.add(component(shape, parameters, "", duration));
    if (parameters.containsKey("scale" + LASTING)) {
      components.add(component(shape, parameters, LASTING, Double.POSITIVE_INFINITY));
    }
    return fitted(List.copyOf(components), List.of(), FitNotes.NONE);
  }

  private static Component component(
      Family family, Map<String, Double> parameters, String suffix, double duration) {
    return new Component(
        family,
        positive(family, parameters, family.heightName() + suffix),
        positive(family, parameters, "scale" + suffix),
        duration);
  }

  private static double positive(Family family, Map<String, Double> parameters, String name) {
    Double value = parameters.get(name);
    if (value == null) {
      throw input("%s clusters need the parameter %s.", family.name(), name);
    }
    if (!(value > 0) || value.isInfinite()) {
      throw input("%s must be a positive number, but is %s.", name, value);
    }
    return value;
  }

  /** "Poisson", "known", "not described" or the name of a family. */
  public String family() {
    if (equals(UNDESCRIBED)) {
      return NO_FAMILY;
    }
    if (known != null) {
      return KNOWN;
    }
    return components.isEmpty() ? FamilyName.POISSON.label() : components.get(0).family().name();
  }

  /** Whether it is the user's own function. */
  public boolean isKnown() {
    return known != null;
  }

  public boolean isPoisson() {
    return known == null && components.isEmpty() && !equals(UNDESCRIBED);
  }

  public boolean isLogGaussian() {
    return !components.isEmpty() && components.get(0).family().logGaussian();
  }

  /** Draws how far an offspring of the first kind of cluster lies from its parent. */
  public ContinuousSampler offspring(UniformRandomProvider random) {
    Component first = components.get(0);
    return first.family().shape().offspring(first.scale(), random);
  }

  /** An LGCP's correlation function; otherwise empty. */
  public String covariance() {
    return components.isEmpty() ? "" : components.get(0).family().covariance();
  }

  /**
   * kappa (for an LGCP, var) and scale, then duration and nu where they apply. When short-lived and
   * lasting clusters are both present, the names of the latter's end in "_lasting".
   */
  public Map<String, Double> parameters() {
    Map<String, Double> values = new LinkedHashMap<>();
    for (Component part : components) {
      String suffix = values.isEmpty() ? "" : LASTING;
      values.put(part.family().heightName() + suffix, part.height());
      values.put("scale" + suffix, part.scale());
      if (!part.lasting()) {
        values.put("duration", part.duration());
      }
      if (!Double.isNaN(part.family().nu())) {
        values.put("nu", part.family().nu());
      }
    }
    return Collections.unmodifiableMap(values);
  }

  /** The single kinds of cluster whose g - 1 add up to this one's; none if Poisson or known. */
  public List<ClusterFit> components() {
    return components.stream().map(c -> fitted(List.of(c), List.of(), FitNotes.NONE)).toList();
  }

  /** Whether g differs from 1 anywhere. */
  public boolean clustered() {
    return !terms.isEmpty();
  }

  /** The pair correlation; the lag is 0 for a spatial pattern. */
  public double g(double r, double lag) {
    requireDescribed();
    return 1 + terms.stream().mapToDouble(t -> t.space().at(r) * t.time().at(lag)).sum();
  }

  /** The integral of g at lag 0 over a disc. */
  public double k(double r) {
    requireDescribed();
    return Math.PI * r * r
        + terms.stream().mapToDouble(t -> t.space().disc(r) * t.time().at(0)).sum();
  }

  private void requireDescribed() {
    if (equals(UNDESCRIBED)) {
      throw input(
          "A fit to many images, or with controls, has no one pair correlation. For that of an image or a type, fit it alone.");
    }
  }

  /** One line for the summary. */
  public String description() {
    String name = known != null ? "known pair correlation" : family();
    String values =
        parameters().entrySet().stream()
            .map(e -> String.format(Locale.ROOT, "%s = %.4g", e.getKey(), e.getValue()))
            .collect(Collectors.joining(", "));
    return name
        + (covariance().isEmpty() ? "" : " with " + covariance() + " covariance")
        + (values.isEmpty() ? "" : " (" + values + ")")
        + (remarks.origin().isEmpty() ? "" : ", " + remarks.origin());
  }

  public List<String> notes() {
    return remarks.notes();
  }

  public List<String> warnings() {
    return remarks.warnings();
  }

  public List<PcfProduct> terms() {
    return terms;
  }

  /** The terms after a small step along each independent direction of the fit's sampling error. */
  public List<List<PcfProduct>> variants() {
    return variants.stream().map(v -> v.stream().map(Component::term).toList()).toList();
  }

  public Bundle toBundle() {
    Map<String, Double> parameters = parameters();
    Bundle bundle =
        new Bundle()
            .putStrings("family", family())
            .putStrings("names", List.copyOf(parameters.keySet()))
            .put("values", parameters.values().stream().mapToDouble(v -> v).toArray())
            .putStrings("covariance", covariance())
            .putStrings("origin", remarks.origin())
            .putStrings("notes", notes())
            .putStrings("warnings", warnings())
            .put(
                "variants",
                variants.stream()
                    .flatMap(List::stream)
                    .flatMapToDouble(c -> DoubleStream.of(c.height(), c.scale(), c.duration()))
                    .toArray());
    return known == null ? bundle : bundle.putAll("table", known.toBundle());
  }

  public static ClusterFit fromBundle(Bundle bundle) {
    if (bundle.string("family").equals(NO_FAMILY)) {
      return UNDESCRIBED;
    }
    if (bundle.string("family").equals(KNOWN)) {
      return known(KnownTable.fromBundle(bundle.under("table")));
    }
    List<String> names = bundle.strings("names");
    double[] values = bundle.doubles("values");
    if (names.size() != values.length) {
      throw input("The saved cluster parameters are damaged: refit.");
    }
    Map<String, Double> parameters = new LinkedHashMap<>();
    for (int k = 0; k < values.length; k++) {
      parameters.put(names.get(k), values[k]);
    }
    List<Component> components =
        of(bundle.string("family"), parameters, bundle.string("covariance")).components;
    double[] flat = bundle.doubles("variants");
    List<List<Component>> variants = new ArrayList<>();
    for (int at = 0; !components.isEmpty() && at + 3 * components.size() <= flat.length; ) {
      List<Component> variant = new ArrayList<>();
      for (Component part : components) {
        variant.add(new Component(part.family(), flat[at], flat[at + 1], flat[at + 2]));
        at += 3;
      }
      variants.add(variant);
    }
    return fitted(
        components,
        variants,
        new FitNotes(bundle.string("origin"), bundle.strings("notes"), bundle.strings("warnings")));
  }
}
