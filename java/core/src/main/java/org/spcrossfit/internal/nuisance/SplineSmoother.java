package org.spcrossfit.internal.nuisance;

import java.util.Arrays;
import java.util.function.Function;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.model.Likelihood;
import org.spcrossfit.internal.model.Matrices;
import org.spcrossfit.internal.model.NuisanceCurve;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.model.Scoring;
import org.spcrossfit.internal.model.Scoring.Quadratic;
import org.spcrossfit.internal.model.Start;
import org.spcrossfit.internal.nuisance.Moments.Extent;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Lazy;
import org.spcrossfit.internal.support.Workers;

/** The penalised-spline learner, with smoothing by REML on the working model. */
public final class SplineSmoother implements Smoother {
  /**
   * The decrement at which a fold's curve takes its last step. What then remains is of the order of
   * its square, and an error in η reaches θ only in second order.
   */
  private static final double FOLD_TOLERANCE = 0.05;

  private static final double SETTLED = 0.5;
  private static final int MOST_CHOICES = 12;

  private static final int MANY_ROWS = 500_000;
  private static final int MANY_EVENTS = 50_000;

  /**
   * A coarse start reads one block of rows in so many. It is prime, so that the blocks do not line
   * up in a raster.
   */
  private static final int THINNING = 13;

  private final Likelihood likelihood;
  private final Basis basis;
  private final Roughness roughness;
  private final double[] anchor;
  private final double[] coordinates;
  private final double[] smoothing;
  private final Lazy<SampleModels> atWholeFit;
  private final BasisCurve curve;
  private final Direction direction;

  /** ν at the fit to all events. Folds follow the variance's ν, and not one as smooth as η. */
  private final double[][] foldSlopes;

  /** Fits θ and η jointly to all events. */
  public SplineSmoother(Likelihood likelihood, Basis basis, Start start, Workers workers) {
    this.likelihood = likelihood;
    this.basis = basis;
    Sample all = likelihood.all();
    Moments first =
        Moments.of(likelihood, all, start.theta(), start.curve(), basis, Extent.JOINT, workers);
    roughness = new Roughness(basis, first.gram());
    first = first.in(roughness);
    Identification.besideNuisance(likelihood.link(), first, roughness);
    int k = roughness.size();
    int p = start.theta().length;
    double[] origin =
        Arrays.copyOf(Matrices.plus(new double[k], start.eta(), roughness.constant()), k + p);
    origin[k - 1] += start.timeShift();
    System.arraycopy(start.theta(), 0, origin, k, p);

    Moments[] last = {first};
    Function<double[], Quadratic> joint =
        x -> {
          if (x != origin) {
            last[0] = moments(all, Arrays.copyOfRange(x, k, k + p), x, Extent.JOINT, workers);
          }
          return last[0].joint();
        };
    SmoothingSearch choice = new SmoothingSearch(null, MOST_CHOICES, workers);
    double[] solution =
        isLarge()
            ? Scoring.maximise(
                    joint,
                    coarseStart(origin, k, workers),
                    choice,
                    FOLD_TOLERANCE,
                    likelihood.maxIterations())
                .x()
            : Scoring.maximise(joint, origin, choice, 1e-6, likelihood.maxIterations()).x();
    anchor = Arrays.copyOfRange(solution, k, k + p);
    coordinates = Arrays.copyOf(solution, k);
    smoothing = choice.chosen;
    curve = tangent(last[0]);
    direction = new Direction(roughness, last[0], smoothing, workers);
    foldSlopes = direction.at(last[0]);
    atWholeFit =
        Lazy.of(
            () -> new SampleModels(likelihood, anchor, curve, roughness, last[0].gram(), workers));
  }

  /**
   * Whether passes are slow, and the objective so near to a quadratic that a short step ends the
   * fit.
   */
  private boolean isLarge() {
    Quadrature rows = likelihood.quadrature();
    return rows.rows() >= MANY_ROWS
        && rows.events().size() >= MANY_EVENTS
        && rows.layout().extraConstants() == 0
        && likelihood.link().logLinear();
  }

  /** The fit to a part of the rows, which saves the first few passes over them all. */
  private double[] coarseStart(double[] origin, int k, Workers workers) {
    Likelihood part = likelihood.thinned(THINNING);
    Function<double[], Quadratic> joint =
        x ->
            Moments.of(
                    part,
                    part.all(),
                    Arrays.copyOfRange(x, k, x.length),
                    new BasisCurve(basis, roughness.coefficients(x), new double[0][]),
                    basis,
                    Extent.JOINT,
                    workers)
                .in(roughness)
                .joint();
    try {
      // A coefficient that the part cannot determine runs off slowly, and is stopped long before it
      // is far out.
      return Scoring.maximise(
              joint,
              origin,
              new SmoothingSearch(null, MOST_CHOICES, workers),
              origin.length,
              MOST_CHOICES)
          .x();
    } catch (SpcrossfitException e) {
      if (e.kind() != SpcrossfitException.Kind.CONVERGENCE) {
        throw e;
      }
      return origin;
    }
  }

  private Moments moments(
      Sample sample, double[] theta, double[] x, Extent extent, Workers workers) {
    NuisanceCurve level = new BasisCurve(basis, roughness.coefficients(x), new double[0][]);
    return Moments.of(likelihood, sample, theta, level, basis, extent, workers).in(roughness);
  }

  /** With η's own smoothing in the slope, along which the anchor is the maximum. */
  private BasisCurve tangent(Moments moments) {
    Matrices.Inverse inverse = roughness.invert(moments.gram(), smoothing);
    double[][] slopes =
        Arrays.stream(moments.cross())
            .map(cross -> Direction.slope(roughness, inverse, cross))
            .toArray(double[][]::new);
    return new BasisCurve(basis, roughness.coefficients(coordinates), slopes);
  }

  @Override
  public double[] anchor() {
    return anchor;
  }

  @Override
  public BasisCurve curve() {
    return curve;
  }

  @Override
  public double[] smoothing() {
    return smoothing;
  }

  @Override
  public BasisCurve curve(Sample training, Workers workers) {
    Function<double[], Quadratic> objective =
        x ->
            x == coordinates && likelihood.quadrature().types() == 1
                ? atWholeFit.get().of(training)
                : moments(training, anchor, x, Extent.NUISANCE, workers).nuisance();
    SmoothingSearch choice = new SmoothingSearch(smoothing, 1, workers);
    double tolerance =
        likelihood.link().logLinear()
            ? Scoring.tolerance(FOLD_TOLERANCE, likelihood.quadrature().events().size() / 2.0)
            : FOLD_TOLERANCE;
    double[] solution =
        Scoring.maximise(objective, coordinates, choice, tolerance, likelihood.maxIterations()).x();
    // In a general model ν moves with η itself, and one from all events would bias the fold's θ.
    double[][] slopes =
        likelihood.link().logLinear()
            ? foldSlopes
            : direction.at(moments(training, anchor, solution, Extent.JOINT, workers));
    return new BasisCurve(basis, roughness.coefficients(solution), slopes);
  }

  @Override
  public SplineSystem linearise(double[] theta, NuisanceCurve fitted, Workers workers) {
    Moments moments =
        Moments.of(likelihood, likelihood.all(), theta, fitted, basis, Extent.JOINT, workers);
    return new SplineSystem(basis, roughness, moments.in(roughness), smoothing, direction);
  }

  /** The smoother of η under the given weights; {@code dEta} is ∂ log λ / ∂η on each row. */
  public SplineHat hat(double[] weight, double[] dEta, Workers workers) {
    return SplineHat.of(
        basis, roughness, roughness.penalty(smoothing, roughness.size()), weight, dEta, workers);
  }

  /**
   * Chooses the smoothing at each step until the fit settles, then holds it: no cycle can start.
   */
  private final class SmoothingSearch implements Scoring.Penalty {
    private final Workers workers;
    private double[] chosen;
    private int remaining;

    SmoothingSearch(double[] start, int times, Workers workers) {
      this.chosen = start;
      this.remaining = times;
      this.workers = workers;
    }

    @Override
    public double[] diagonal(double[] x, Quadratic local, double decrement) {
      if (remaining > 0) {
        remaining = decrement < SETTLED ? 0 : remaining - 1;
        // The constant is unpenalised, so it can leave the response; kept, it would cost digits.
        double[] varying = x.clone();
        varying[0] = 0;
        double[] response =
            Matrices.plus(local.gradient(), 1, Matrices.times(local.information(), varying));
        chosen = new Reml(roughness, local.information()).choose(response, 1, chosen, workers);
      }
      return roughness.penalty(chosen, x.length);
    }
  }
}
