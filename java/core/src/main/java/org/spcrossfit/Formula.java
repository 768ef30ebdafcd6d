package org.spcrossfit;

import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.spcrossfit.internal.pipeline.FormulaReads;
import org.spcrossfit.internal.quadrature.Layer;

/** The terms of a model, in the order in which they were added. */
record Formula(List<Term> terms, TestFunction testFunction) implements Serializable {
  enum Role {
    TARGET,
    SMOOTH,
    OFFSET,
    VARIABLE,
    TEST_INPUT,
    /** Not in the model: a covariate that a scenario reads beside it. */
    SCENARIO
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
  }

  Formula plus(Term term) {
    return new Formula(Stream.concat(terms.stream(), Stream.of(term)).toList(), testFunction);
  }

  /** With this test function in place of any other. */
  Formula testing(TestFunction function, List<Covariate> inputs) {
    List<Term> others = terms.stream().filter(term -> term.role() != Role.TEST_INPUT).toList();
    return new Formula(others, function).plus(new Term(Role.TEST_INPUT, inputs, 0, 0));
  }

  /** With each covariate {@link Covariate#remade}. */
  Formula remade(UnaryOperator<Covariate> replace) {
    Map<Covariate, Covariate> replaced = new HashMap<>();
    UnaryOperator<Covariate> once = covariate -> replaced.computeIfAbsent(covariate, replace);
    return new Formula(
        terms.stream()
            .map(
                term ->
                    new Term(
                        term.role,
                        term.covariates.stream().map(c -> c.remade(once)).toList(),
                        term.k,
                        term.period))
            .toList(),
        testFunction);
  }

  /**
   * With the covariates of a scenario under names of their own, since they share those that they
   * replace.
   */
  Formula withScenarioNamed() {
    return new Formula(
        terms.stream()
            .map(
                term ->
                    term.role != Role.SCENARIO
                        ? term
                        : new Term(
                            term.role,
                            term.covariates.stream().map(c -> c.renamed(Scenario.name(c))).toList(),
                            0,
                            0))
            .toList(),
        testFunction);
  }

  /** Each covariate that the others are made from, once, as the formula uses it under that name. */
  List<Covariate> variables() {
    Map<String, Covariate> byName = new LinkedHashMap<>();
    covariates().stream()
        .map(Covariate::variableItself)
        .forEach(one -> byName.putIfAbsent(one.name(), one));
    return List.copyOf(byName.values());
  }

  FormulaReads reads() {
    return new FormulaReads(
        terms.stream()
            .map(term -> term.covariates.stream().map(Covariate::variable).toList())
            .toList());
  }

  List<Layer> layers() {
    return covariates().stream().map(c -> c.layer).filter(Objects::nonNull).distinct().toList();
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
