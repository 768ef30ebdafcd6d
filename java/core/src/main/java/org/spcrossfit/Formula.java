package org.spcrossfit;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The terms of a model, in the order in which they were added. */
record Formula(List<Term> terms, TestFunction testFunction) implements Serializable {
  enum Role {
    TARGET,
    SMOOTH,
    OFFSET,
    VARIABLE,
    TEST_INPUT
  }

  /** Only a smooth has {@code k} and {@code period}; each is 0 when not given. */
  record Term(Role role, List<Covariate> covariates, int k, double period) implements Serializable {
    String label() {
      List<String> names = covariates.stream().map(Covariate::name).toList();
      String listed = String.join(", ", names);
      return switch (role) {
        case SMOOTH ->
            "s("
                + listed
                + (k > 0 ? ", k = " + k : "")
                + (period > 0 ? ", period = " + period : "")
                + ")";
        case OFFSET -> "offset(" + listed + ")";
        default -> String.join(":", names);
      };
    }

    boolean mixesSpaceAndTime() {
      return covariates.stream().anyMatch(c -> c.inSpace)
          && covariates.stream().anyMatch(c -> c.inTime);
    }
  }

  Formula plus(Term term) {
    return new Formula(Stream.concat(terms.stream(), Stream.of(term)).toList(), testFunction);
  }

  /** With this test function in place of any other. */
  Formula testing(TestFunction function, List<Covariate> inputs) {
    List<Term> others = terms.stream().filter(term -> term.role() != Role.TEST_INPUT).toList();
    return new Formula(others, function).plus(new Term(Role.TEST_INPUT, inputs, 0, 0));
  }

  List<Term> of(Role role) {
    return terms.stream().filter(term -> term.role() == role).toList();
  }

  List<Covariate> covariates() {
    return terms.stream().flatMap(term -> term.covariates().stream()).distinct().toList();
  }

  /** As R would write it. */
  String text() {
    String text =
        Stream.of(Role.TARGET, Role.SMOOTH, Role.OFFSET)
            .flatMap(role -> of(role).stream())
            .map(Term::label)
            .collect(Collectors.joining(" + "));
    return text.isEmpty() ? "1" : text;
  }
}
