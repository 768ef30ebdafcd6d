package org.spcrossfit.internal.model;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.spcrossfit.api.IntensityFunction;
import org.spcrossfit.api.Options;

/**
 * λ = Ψ(θ, y, η), times a log-linear factor for the formula's terms that Ψ does not read. θ holds
 * Ψ's parameters, then those terms, then, in a model with no nuisance, η itself if Ψ uses it.
 */
public final class GeneralLink implements Link {
  private final IntensityFunction function;
  private final double[][] variables;
  private final List<Design.Column> linear;
  private final List<String> names;
  private final int own;
  private final boolean etaIsParameter;

  /** Whether the options ask for a general model. */
  public static boolean wanted(Options options) {
    return options.intensity() != null || options.intensityFunction() != null;
  }

  public GeneralLink(Design design, Options options) {
    names = new ArrayList<>(options.start().keySet());
    names.remove(Expression.ETA);
    own = names.size();
    boolean usesEta = true;
    if (options.intensity() == null) {
      function = options.intensityFunction();
    } else {
      Expression expression = Expression.parse(options.intensity());
      function = expression.bind(List.copyOf(names));
      usesEta = expression.usesEta();
    }
    if (!usesEta && !design.smooths().isEmpty()) {
      throw input(
          "The formula has a nuisance term, but the intensity does not use eta. Put eta in the"
              + " expression, as in \"exp(eta) * (...)\", or remove the s() term.");
    }
    variables =
        function.variables().stream().map(name -> find(design, name)).toArray(double[][]::new);
    linear =
        design.targets().stream()
            .filter(column -> !function.variables().contains(column.name()))
            .toList();
    linear.forEach(column -> names.add(column.name()));
    etaIsParameter = usesEta && design.smooths().isEmpty();
    if (etaIsParameter) {
      names.add(INTERCEPT);
    }
  }

  private static double[] find(Design design, String name) {
    for (List<Design.Column> columns : List.of(design.variables(), design.targets())) {
      for (Design.Column column : columns) {
        if (column.name().equals(name)) {
          return column.values();
        }
      }
    }
    throw input(
        "Unknown name \"%s\" in the intensity. Give it a starting value in start if it is a"
            + " parameter, or supply it as a covariate.",
        name);
  }

  /** θ at the user's starting values, with this η where η is a parameter. */
  public double[] start(Options options, double eta) {
    double[] theta = new double[names.size()];
    for (int j = 0; j < own; j++) {
      theta[j] = options.start().get(names.get(j));
    }
    if (etaIsParameter) {
      theta[theta.length - 1] = eta;
    }
    return theta;
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public boolean logLinear() {
    return false;
  }

  @Override
  public double[] centres() {
    return new double[names.size()];
  }

  @Override
  public void evaluate(double[] theta, Block block) {
    double[] parameters = Arrays.copyOf(theta, own);
    double[] here = new double[variables.length];
    double[] gradient = new double[own + 1];
    for (int i = 0; i < block.size; i++) {
      int row = block.from + i;
      for (int k = 0; k < here.length; k++) {
        here[k] = variables[k][row];
      }
      double eta = etaIsParameter ? theta[theta.length - 1] : block.eta[i];
      double intensity = function.evaluate(parameters, here, eta, gradient);
      boolean valid = intensity > 0 && Double.isFinite(intensity);
      for (double derivative : gradient) {
        valid &= Double.isFinite(derivative);
      }
      double log = valid ? Math.log(intensity) : Double.NaN;
      for (int j = 0; j < own; j++) {
        block.dTheta[j][i] = valid ? gradient[j] / intensity : 0;
      }
      for (int k = 0; k < linear.size(); k++) {
        double value = linear.get(k).values()[row];
        block.dTheta[own + k][i] = value;
        log += theta[own + k] * value;
      }
      block.dEta[i] = valid ? gradient[own] / intensity : 0;
      if (etaIsParameter) {
        block.dTheta[theta.length - 1][i] = block.dEta[i];
      }
      block.logIntensity[i] = log;
    }
  }
}
