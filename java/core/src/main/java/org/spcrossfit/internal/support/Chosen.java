package org.spcrossfit.internal.support;

import static org.spcrossfit.api.SpcrossfitException.input;

import org.spcrossfit.api.Learner;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.Choice;
import org.spcrossfit.internal.choice.DummyPattern;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.choice.KernelShape;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.choice.Tiles;

/** Reads the options that are given by name as enums. */
public final class Chosen {
  private Chosen() {}

  public static Method method(Options options) {
    return of("method", Method.values(), options.method());
  }

  public static Approx approx(Options options) {
    return of("approx", Approx.values(), options.approx());
  }

  public static Tiles tiles(Options options) {
    return of("tiles", Tiles.values(), options.tiles());
  }

  public static DummyPattern dummies(Options options) {
    return of("dummies", DummyPattern.values(), options.dummies());
  }

  public static KernelShape kernel(Learner.Kernel learner) {
    return of("kernel", KernelShape.values(), learner.kernel());
  }

  /** Null under "auto". */
  public static FamilyName family(Options options) {
    return Choice.find(FamilyName.values(), options.clusters()).orElse(null);
  }

  /** Whether the variance is measured scale by scale, so that a family only describes it. */
  public static boolean byScale(Options options) {
    return options.pcf() == null && family(options) == null;
  }

  /** The choice with this label, or an error that lists them all. */
  public static <C extends Choice> C of(String option, C[] all, String label) {
    return Choice.find(all, label)
        .orElseThrow(
            () ->
                input(
                    "Unknown %s \"%s\". Choose one of: %s.",
                    option, label, String.join(", ", Choice.labels(all))));
  }
}
