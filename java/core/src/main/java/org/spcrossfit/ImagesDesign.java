package org.spcrossfit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.DesignSource;
import org.spcrossfit.internal.quadrature.Sites;
import org.spcrossfit.internal.quadrature.Subsets;

/** Evaluates each image's own formula at its sites, and joins the columns. */
record ImagesDesign(List<FormulaDesign> images) implements DesignSource {
  @Override
  public Design evaluate(Sites sites) {
    List<Design> parts =
        IntStream.range(0, images.size())
            .mapToObj(k -> images.get(k).evaluate(sites.byImage().get(k)))
            .toList();
    Design first = parts.get(0);
    List<Design.Smooth> smooths = new ArrayList<>();
    for (Design.Smooth smooth : first.smooths()) {
      int position = smooths.size();
      smooths.add(
          new Design.Smooth(
              smooth.label(),
              joined(parts, part -> part.smooths().get(position).columns()),
              smooth.k(),
              smooth.period()));
    }
    return new Design(
        sites.rows(),
        joined(parts, Design::targets),
        first.termOf(),
        first.terms(),
        first.intercept(),
        Subsets.joined(parts.stream().map(Design::offset).toList()),
        joined(parts, Design::factors),
        smooths,
        joined(parts, Design::variables),
        first.tests() == null ? null : joined(parts, Design::tests));
  }

  @Override
  public List<Design.Column> covariates(Sites sites) {
    List<List<Design.Column>> parts =
        IntStream.range(0, images.size())
            .mapToObj(k -> images.get(k).covariates(sites.byImage().get(k)))
            .toList();
    return IntStream.range(0, parts.get(0).size())
        .mapToObj(j -> onSharedLevels(parts.stream().map(part -> part.get(j)).toList()))
        .toList();
  }

  private static Design.Column onSharedLevels(List<Design.Column> parts) {
    List<String> levels =
        parts.stream().flatMap(part -> part.levels().stream()).distinct().toList();
    double[] values =
        parts.stream()
            .flatMapToDouble(
                part -> {
                  int[] code = part.levels().stream().mapToInt(levels::indexOf).toArray();
                  return Arrays.stream(part.values())
                      .map(
                          value ->
                              code.length == 0 || Double.isNaN(value) ? value : code[(int) value]);
                })
            .toArray();
    return new Design.Column(parts.get(0).name(), values, levels);
  }

  /** The images differ only in their covariates, so any one's formula will do. */
  @Override
  public Design evaluate(List<Design.Column> table) {
    return images.get(0).evaluate(table);
  }

  private static List<Design.Column> joined(
      List<Design> parts, Function<Design, List<Design.Column>> columns) {
    List<Design.Column> joined = new ArrayList<>();
    for (Design.Column first : columns.apply(parts.get(0))) {
      int position = joined.size();
      joined.add(
          new Design.Column(
              first.name(),
              Subsets.joined(
                  parts.stream().map(part -> columns.apply(part).get(position).values()).toList()),
              first.levels()));
    }
    return joined;
  }

  @Override
  public List<String> warnings() {
    return images.stream().flatMap(image -> image.warnings().stream()).distinct().toList();
  }
}
