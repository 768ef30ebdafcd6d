package org.spcrossfit.internal.pipeline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.model.Design;
import org.spcrossfit.internal.model.Link;
import org.spcrossfit.internal.scales.Margin;
import org.spcrossfit.internal.scales.ScaleFit.Band;
import org.spcrossfit.internal.support.Chosen;
import org.spcrossfit.internal.support.Remarks;
import org.spcrossfit.internal.support.Wording;

/** Says in plain words why an interval has few degrees of freedom, and what would help. */
record ScaleAdvice(List<Band> bands, Design design, Options options, boolean single) {
  /** Here t's quantile is a seventh above the normal's, and at the next over three fifths. */
  private static final double FEW = 10;

  private static final double VERY_FEW = 3;

  /** Speaks of the target with the fewest. {@code share} is by coefficient and band. */
  void addTo(Remarks remarks, Coefficients coefficients, double[][] share) {
    double[] df = coefficients.df();
    List<Integer> few =
        IntStream.range(0, df.length)
            .filter(j -> df[j] < FEW && !coefficients.names().get(j).endsWith(Link.INTERCEPT))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> df[j]))
            .toList();
    if (few.isEmpty()) {
      return;
    }
    int worst = few.get(0);
    Band band = noisiest(share[worst]);
    boolean inTime = band.margin() == Margin.TIME;
    String others =
        few.size() == 1
            ? ""
            : ", the fewest of %s targets with under %s".formatted(few.size(), (int) FEW);
    String text =
        ("The interval for %s rests on only %s degrees of freedom%s. Much of its error comes from"
                + " %s rises and falls in the rate, in waves about %s long, and the %s holds few such waves to learn from. %s")
            .formatted(
                coefficients.names().get(worst),
                Wording.number(df[worst], 2),
                others,
                inTime ? "slow" : "broad",
                Wording.number(inTime ? band.duration() : band.distance(), 2),
                inTime ? "period" : "window",
                inTime ? helpInTime(coefficients.names()) : helpInSpace(coefficients.names()));
    (df[worst] < VERY_FEW ? remarks.warnings() : remarks.notes()).add(text);
  }

  /** The band that adds most to the noise in the variance. */
  private Band noisiest(double[] share) {
    return IntStream.range(0, share.length)
        .boxed()
        .max(Comparator.comparingDouble(j -> share[j] * share[j] / bands.get(j).df()))
        .map(bands::get)
        .orElseThrow();
  }

  /** A smooth of a coordinate is no help if the formula has it, and would absorb it as a target. */
  private String helpInSpace(List<String> targets) {
    List<String> ways = new ArrayList<>();
    if (!(smooths("x") && smooths("y")) && !targets.contains("x") && !targets.contains("y")) {
      ways.add("s(x, y) in the formula");
    }
    boolean spatial = bands.stream().allMatch(band -> band.margin() == Margin.SPACE);
    if (single
        && spatial
        && Chosen.method(options) == Method.CL
        && Chosen.approx(options) != Approx.LOGISTIC) {
      ways.add("method = \"ql\"");
    }
    return "A larger region would help"
        + (ways.isEmpty()
            ? "."
            : ", and so may %s, to judge the effect by finer detail."
                .formatted(String.join(" or ", ways)));
  }

  private String helpInTime(List<String> targets) {
    return "A longer period would help"
        + (smooths("t") || targets.contains("t")
            ? "."
            : ", and so may s(t) in the formula, to judge the effect by quicker changes.");
  }

  private boolean smooths(String variable) {
    return design.smooths().stream()
        .flatMap(smooth -> smooth.columns().stream())
        .anyMatch(column -> column.name().equals(variable));
  }
}
