package org.spcrossfit.internal.model;

/** What an intensity expression can compute, with exact partial derivatives. */
enum Operator {
  CONSTANT,
  NAME,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  POWER,
  NEGATE,
  EXP,
  LOG,
  LOG1P,
  SQRT,
  ABS,
  SIN,
  COS,
  TANH,
  PLOGIS;

  boolean isFunction() {
    return compareTo(EXP) >= 0;
  }

  double apply(double a, double b) {
    return switch (this) {
      case CONSTANT, NAME -> throw new IllegalStateException("A leaf has no operands");
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case POWER -> b == 2 ? a * a : Math.pow(a, b);
      case NEGATE -> -a;
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case LOG1P -> Math.log1p(a);
      case SQRT -> Math.sqrt(a);
      case ABS -> Math.abs(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TANH -> Math.tanh(a);
      case PLOGIS -> 1 / (1 + Math.exp(-a));
    };
  }

  /** The derivative in the first operand, given the result. */
  double dFirst(double a, double b, double result) {
    return switch (this) {
      case CONSTANT, NAME -> 0;
      case ADD, SUBTRACT -> 1;
      case MULTIPLY -> b;
      case DIVIDE -> 1 / b;
      case POWER -> b == 0 ? 0 : b * Math.pow(a, b - 1);
      case NEGATE -> -1;
      case EXP -> result;
      case LOG -> 1 / a;
      case LOG1P -> 1 / (1 + a);
      case SQRT -> 0.5 / result;
      case ABS -> Math.signum(a);
      case SIN -> Math.cos(a);
      case COS -> -Math.sin(a);
      case TANH -> 1 - result * result;
      case PLOGIS -> result * (1 - result);
    };
  }

  /** The derivative in the second operand, given the result. */
  double dSecond(double a, double b, double result) {
    return switch (this) {
      case ADD -> 1;
      case SUBTRACT -> -1;
      case MULTIPLY -> a;
      case DIVIDE -> -result / b;
      case POWER -> result == 0 ? 0 : result * Math.log(a);
      default -> 0;
    };
  }
}
