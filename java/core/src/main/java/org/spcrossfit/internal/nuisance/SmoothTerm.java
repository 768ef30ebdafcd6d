package org.spcrossfit.internal.nuisance;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.spcrossfit.internal.support.Bundle;

/**
 * One additive part of the nuisance: the tensor product of its axes, the first running fastest.
 *
 * @param variables the name of each axis's variable
 */
public record SmoothTerm(String label, List<String> variables, List<BasisAxis> axes) {
  public int size() {
    return axes.stream().mapToInt(BasisAxis::size).reduce(1, Math::multiplyExact);
  }

  /** With a copy for each type but the controls; as it is if there is only one type. */
  public SmoothTerm forTypes(int types) {
    return types == 1
        ? this
        : new SmoothTerm(
            label,
            Stream.concat(variables.stream(), Stream.of(Variables.TYPE)).toList(),
            Stream.concat(axes.stream(), Stream.of(new TypeAxis(types - 1))).toList());
  }

  /** The term of any one type. The copies' functions follow one another. */
  public SmoothTerm ofOneType() {
    int last = axes.size() - 1;
    return axes.get(last) instanceof TypeAxis
        ? new SmoothTerm(label, variables.subList(0, last), axes.subList(0, last))
        : this;
  }

  int slots() {
    return axes.stream().mapToInt(BasisAxis::slots).reduce(1, Math::multiplyExact);
  }

  public Bundle toBundle() {
    Bundle saved = new Bundle().putStrings("label", label).putStrings("variables", variables);
    for (int d = 0; d < axes.size(); d++) {
      saved.putAll("axes/" + d, axes.get(d).toBundle());
    }
    return saved;
  }

  public static SmoothTerm fromBundle(Bundle saved) {
    List<String> variables = saved.strings("variables");
    List<BasisAxis> axes = new ArrayList<>();
    for (int d = 0; d < variables.size(); d++) {
      axes.add(BasisAxis.fromBundle(saved.under("axes/" + d)));
    }
    return new SmoothTerm(saved.string("label"), variables, axes);
  }
}
