package org.spcrossfit.internal.model;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.model.Expression.Step;

/** Recursive descent with R's precedence: the power binds tighter than a sign, and to the right. */
final class ExpressionParser {
  static final int MOST_CHARACTERS = 2000;
  static final int MOST_DEPTH = 50;
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_.][\\p{L}\\p{M}\\p{N}_.]*");
  private static final Pattern QUOTED = Pattern.compile("`(?:[^`]|``)++`");

  private final String text;
  private final List<Step> steps = new ArrayList<>();
  private int position;
  private int depth;

  private ExpressionParser(String text) {
    this.text = text;
  }

  /** The steps in order of evaluation; the last is the result. */
  static List<Step> parse(String text) {
    if (text.length() > MOST_CHARACTERS) {
      throw input(
          "The intensity expression has %d characters, and the limit is %d. Compute parts of it"
              + " as covariates.",
          text.length(), MOST_CHARACTERS);
    }
    ExpressionParser parser = new ExpressionParser(text);
    parser.sum();
    parser.skipSpace();
    if (parser.position < text.length()) {
      throw parser.expected("an operator (+ - * / ^)");
    }
    return List.copyOf(parser.steps);
  }

  private int sum() {
    int left = product();
    while (true) {
      if (accept("+")) {
        left = add(Operator.ADD, left, product());
      } else if (accept("-")) {
        left = add(Operator.SUBTRACT, left, product());
      } else {
        return left;
      }
    }
  }

  private int product() {
    int left = signed();
    while (true) {
      if (accept("*")) {
        left = add(Operator.MULTIPLY, left, signed());
      } else if (accept("/")) {
        left = add(Operator.DIVIDE, left, signed());
      } else {
        return left;
      }
    }
  }

  private int signed() {
    if (++depth > MOST_DEPTH) {
      throw input(
          "The intensity expression is nested more than %d deep. Simplify it, or compute parts of"
              + " it as covariates.",
          MOST_DEPTH);
    }
    int result;
    if (accept("-")) {
      result = add(Operator.NEGATE, signed(), -1);
    } else if (accept("+")) {
      result = signed();
    } else {
      result = atom();
      if (accept("^") || accept("**")) {
        result = add(Operator.POWER, result, signed());
      }
    }
    depth--;
    return result;
  }

  private int atom() {
    if (accept("(")) {
      return closed();
    }
    String number = match(NUMBER);
    if (number != null) {
      return leaf(Operator.CONSTANT, Double.parseDouble(number), null);
    }
    String quoted = match(QUOTED);
    if (quoted != null) {
      return leaf(Operator.NAME, 0, quoted.substring(1, quoted.length() - 1).replace("``", "`"));
    }
    String name = match(NAME);
    if (name == null) {
      throw expected("a number, a name or \"(\"");
    }
    if (accept("(")) {
      return add(function(name), closed(), -1);
    }
    return name.equals("pi")
        ? leaf(Operator.CONSTANT, Math.PI, null)
        : leaf(Operator.NAME, 0, name);
  }

  private int closed() {
    int inner = sum();
    if (!accept(")")) {
      throw expected("\")\"");
    }
    return inner;
  }

  private static Operator function(String name) {
    List<String> known =
        Arrays.stream(Operator.values())
            .filter(Operator::isFunction)
            .map(operation -> operation.name().toLowerCase(Locale.ROOT))
            .toList();
    if (!known.contains(name)) {
      throw input(
          "Unknown function \"%s\" in the intensity. Use one of: %s.",
          name, String.join(", ", known));
    }
    return Operator.valueOf(name.toUpperCase(Locale.ROOT));
  }

  private int leaf(Operator operation, double constant, String name) {
    steps.add(new Step(operation, -1, -1, constant, name));
    return steps.size() - 1;
  }

  private int add(Operator operation, int first, int second) {
    steps.add(new Step(operation, first, second, 0, null));
    return steps.size() - 1;
  }

  private boolean accept(String token) {
    skipSpace();
    boolean found = text.startsWith(token, position);
    position += found ? token.length() : 0;
    return found;
  }

  private String match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher.group();
  }

  private void skipSpace() {
    while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
      position++;
    }
  }

  private SpcrossfitException expected(String what) {
    return input(
        "Cannot read the intensity \"%s\": expected %s at character %d.", text, what, position + 1);
  }
}
