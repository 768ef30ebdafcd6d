package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.List;
import java.util.regex.Pattern;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Finding;

/** Bounds the number of terms that a formula's products expand to, so that a host need not try. */
final class TermCount {
  /** Far above the limit on columns, since repeated terms are counted again. */
  private static final double MOST_TERMS = 100_000;

  private static final int DEEPEST = 200;

  private static final Pattern TOKEN =
      Pattern.compile("`[^`]*`|\"[^\"]*\"|'[^']*'|\\*\\*|[\\p{L}\\p{N}_.]+|\\S");

  private final List<String> tokens;
  private int next;
  private int depth;

  private TermCount(String formula) {
    tokens = TOKEN.matcher(formula).results().map(token -> token.group()).toList();
  }

  /** Faults of syntax are left for the host's parser to report. */
  static void require(String rightSide) {
    if (new TermCount(rightSide).sum() > MOST_TERMS) {
      throw tooLarge();
    }
  }

  private static SpcrossfitException tooLarge() {
    return input("%s", Finding.FORMULA_TOO_LARGE.text(List.of()));
  }

  private double sum() {
    double terms = product();
    while (take("+") || take("-") || take("/")) {
      terms += product();
    }
    return terms;
  }

  private double product() {
    double terms = interaction();
    while (take("*")) {
      terms = (terms + 1) * (interaction() + 1) - 1;
    }
    return terms;
  }

  private double interaction() {
    double terms = power();
    while (take(":")) {
      terms *= power();
    }
    return terms;
  }

  /** Σ (n choose j), for j up to the exponent. */
  private double power() {
    double n = atom();
    if (!(take("^") || take("**")) || next == tokens.size() || !tokens.get(next).matches("\\d+")) {
      return n;
    }
    double order = Math.min(n, Double.parseDouble(tokens.get(next++)));
    double terms = 0;
    double choices = 1;
    for (int j = 1; j <= order && terms <= MOST_TERMS; j++) {
      choices *= (n - j + 1) / j;
      terms += choices;
    }
    return terms;
  }

  /** A call is one term, whatever its arguments. */
  private double atom() {
    if (take("(")) {
      if (++depth > DEEPEST) {
        throw tooLarge();
      }
      double terms = sum();
      depth--;
      take(")");
      return terms;
    }
    next = Math.min(tokens.size(), next + 1);
    for (int open = take("(") ? 1 : 0; open > 0 && next < tokens.size(); next++) {
      open += tokens.get(next).equals("(") ? 1 : tokens.get(next).equals(")") ? -1 : 0;
    }
    return 1;
  }

  private boolean take(String token) {
    boolean found = next < tokens.size() && tokens.get(next).equals(token);
    next += found ? 1 : 0;
    return found;
  }
}
