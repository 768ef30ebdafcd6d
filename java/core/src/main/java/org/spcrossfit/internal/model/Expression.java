package org.spcrossfit.internal.model;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.spcrossfit.api.IntensityFunction;

/** An intensity written as arithmetic, differentiated exactly in reverse mode. Immutable. */
public final class Expression {
  /** The nuisance's name, in expressions and starting values. */
  public static final String ETA = "eta";

  /** One operation on the results of earlier steps; an absent operand is -1. */
  record Step(Operator operation, int first, int second, double constant, String name) {}

  private final List<Step> steps;

  private Expression(List<Step> steps) {
    this.steps = steps;
  }

  public static Expression parse(String text) {
    return new Expression(ExpressionParser.parse(text));
  }

  /** The free names other than eta, in order of first use. */
  public List<String> names() {
    return steps.stream()
        .map(Step::name)
        .filter(Objects::nonNull)
        .filter(name -> !name.equals(ETA))
        .distinct()
        .toList();
  }

  public boolean usesEta() {
    return steps.stream().anyMatch(step -> ETA.equals(step.name()));
  }

  /** The function in which these names are the parameters and all others are covariates. */
  public IntensityFunction bind(List<String> parameters) {
    for (String parameter : parameters) {
      if (!names().contains(parameter)) {
        throw input(
            "start has a value for \"%s\", which the intensity does not use. Remove it, or"
                + " correct its spelling.",
            parameter);
      }
    }
    return new Bound(parameters);
  }

  private final class Bound implements IntensityFunction {
    private final Step[] program = steps.toArray(Step[]::new);
    private final List<String> variables;

    /** For each step, its place in the gradient, or among the variables; otherwise -1. */
    private final int[] unknown = new int[program.length];

    private final int[] variable = new int[program.length];

    /** Whether a step depends on θ or η. Others may lack a derivative, as sqrt(distance) at 0. */
    private final boolean[] active = new boolean[program.length];

    Bound(List<String> parameters) {
      variables = names().stream().filter(name -> !parameters.contains(name)).toList();
      for (int s = 0; s < program.length; s++) {
        Step step = program[s];
        String name = step.name() == null ? "" : step.name();
        unknown[s] = name.equals(ETA) ? parameters.size() : parameters.indexOf(name);
        variable[s] = variables.indexOf(name);
        active[s] = unknown[s] >= 0 || isActive(step.first()) || isActive(step.second());
      }
    }

    private boolean isActive(int step) {
      return step >= 0 && active[step];
    }

    @Override
    public List<String> variables() {
      return variables;
    }

    @Override
    public double evaluate(double[] theta, double[] covariates, double eta, double[] gradient) {
      int count = program.length;
      double[] value = new double[count];
      for (int s = 0; s < count; s++) {
        Step step = program[s];
        if (step.first() >= 0) {
          value[s] = step.operation().apply(value[step.first()], second(step, value));
        } else if (unknown[s] >= 0) {
          value[s] = unknown[s] < theta.length ? theta[unknown[s]] : eta;
        } else {
          value[s] = variable[s] >= 0 ? covariates[variable[s]] : step.constant();
        }
      }
      Arrays.fill(gradient, 0);
      double[] adjoint = new double[count];
      adjoint[count - 1] = 1;
      for (int s = count - 1; s >= 0; s--) {
        Step step = program[s];
        if (unknown[s] >= 0) {
          gradient[unknown[s]] += adjoint[s];
        } else if (active[s] && adjoint[s] != 0) {
          double a = value[step.first()];
          double b = second(step, value);
          if (active[step.first()]) {
            adjoint[step.first()] = adjoint[s] * step.operation().dFirst(a, b, value[s]);
          }
          if (isActive(step.second())) {
            adjoint[step.second()] = adjoint[s] * step.operation().dSecond(a, b, value[s]);
          }
        }
      }
      return value[count - 1];
    }

    private static double second(Step step, double[] value) {
      return step.second() < 0 ? 0 : value[step.second()];
    }
  }
}
