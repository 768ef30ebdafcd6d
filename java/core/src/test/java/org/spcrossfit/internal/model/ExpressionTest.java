package org.spcrossfit.internal.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.UnaryOperator;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.spcrossfit.api.SpcrossfitException;

class ExpressionTest {
  private static final DerivativeStructure A = new DerivativeStructure(2, 1, 0, 0.7);
  private static final DerivativeStructure ETA = new DerivativeStructure(2, 1, 1, -0.4);

  /** An expression, with its value and derivatives by Commons Math's forward mode. */
  record Known(String text, DerivativeStructure value) {
    Known wrap(String pattern, UnaryOperator<DerivativeStructure> function) {
      return new Known(pattern.replace("#", "(" + text + ")"), function.apply(value));
    }
  }

  @Provide
  Arbitrary<Known> expressions() {
    Known y = new Known("y", A.createConstant(1.3));
    return Arbitraries.recursive(
        () -> Arbitraries.of(new Known("a", A), new Known("eta", ETA), y),
        inner ->
            Combinators.combine(inner, inner, Arbitraries.integers().between(0, 10))
                .as(ExpressionTest::join),
        3);
  }

  private static Known join(Known left, Known right, int choice) {
    String other = "(" + right.text() + ")";
    DerivativeStructure b = right.value();
    return switch (choice) {
      case 0 -> left.wrap("# + " + other, v -> v.add(b));
      case 1 -> left.wrap("-# - " + other, v -> v.negate().subtract(b));
      case 2 -> left.wrap("# * " + other, v -> v.multiply(b));
      case 3 -> left.wrap("# / (2 + sin" + other + ")", v -> v.divide(b.sin().add(2)));
      case 4 -> left.wrap("(2 + cos#)^tanh" + other, v -> v.cos().add(2).pow(b.tanh()));
      case 5 -> left.wrap("exp(-#^2)", v -> v.pow(2).negate().exp());
      case 6 -> left.wrap("log(1 + #**2)", v -> v.pow(2).add(1).log());
      case 7 -> left.wrap("sqrt(1 + abs(# + 0.01))", v -> v.add(0.01).abs().add(1).sqrt());
      case 8 -> left.wrap("log1p(#*#)", v -> v.multiply(v).log1p());
      default -> left.wrap("plogis#", v -> v.negate().exp().add(1).reciprocal());
    };
  }

  @Property(seed = "1", tries = 300)
  void derivativesAreExact(@ForAll("expressions") Known known) {
    double[] gradient = new double[2];
    double value =
        Expression.parse("0*a + 0*y + " + known.text())
            .bind(List.of("a"))
            .evaluate(new double[] {0.7}, new double[] {1.3}, -0.4, gradient);
    assertEquals(known.value().getValue(), value, 1e-10);
    assertEquals(known.value().getPartialDerivative(1, 0), gradient[0], 1e-10);
    assertEquals(known.value().getPartialDerivative(0, 1), gradient[1], 1e-10);
  }

  @Property(seed = "1", tries = 2000)
  void anyTextParsesOrIsRefusedInWords(
      @ForAll
          @StringLength(max = 8)
          @Chars({'a', 'é', '1', '.', 'e', '(', ')', '*', '^', '-', '`', ' ', '%'})
          String text) {
    try {
      Expression.parse(text).names().forEach(name -> assertTrue(text.contains(name)));
    } catch (SpcrossfitException e) {
      assertTrue(e.getMessage().contains("intensity"));
    }
  }

  @Example
  void precedenceIsThatOfR() {
    assertEquals(-4, constant("-2^2"));
    assertEquals(512, constant("2^3^2"));
    assertEquals(0.5, constant("2^-1"));
    assertEquals(3, constant("8 - 2 - 12 / 2 / 2"));
    assertEquals(List.of("höhe ü", "b"), Expression.parse("`höhe ü` * eta + b * pi").names());
  }

  @Example
  void aCovariateNeedsNoDerivative() {
    double[] gradient = new double[2];
    Expression.parse("a * sqrt(d) + d^a + eta")
        .bind(List.of("a"))
        .evaluate(new double[] {2}, new double[] {0}, 1, gradient);
    assertEquals(0, gradient[0]);
  }

  @Example
  void limitsAreStated() {
    assertTrue(refusal("1+".repeat(1000) + "1").contains("limit is 2000"));
    assertTrue(refusal("(".repeat(60) + "1" + ")".repeat(60)).contains("50 deep"));
    assertTrue(refusal("system(1)").contains("Unknown function \"system\""));
  }

  private static String refusal(String text) {
    return assertThrows(SpcrossfitException.class, () -> Expression.parse(text)).getMessage();
  }

  private static double constant(String text) {
    return Expression.parse(text)
        .bind(List.of())
        .evaluate(new double[0], new double[0], 0, new double[1]);
  }
}
