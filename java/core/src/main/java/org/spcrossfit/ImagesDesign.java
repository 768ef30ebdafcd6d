package org.spcrossfit;

import java.util.ArrayList;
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
