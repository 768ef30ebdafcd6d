package org.spcrossfit.internal.model;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A formula evaluated at some sites. The arrays are shared and never changed.
 *
 * @param targets the model matrix without its intercept
 * @param termOf each target column's position in {@code terms}
 * @param offset the log baseline, or null
 * @param factors the factors that are target terms by themselves, as codes
 * @param variables the covariates that a general model reads
 * @param tests the user's test function without its constant, or null for none
 */
@SuppressWarnings("ArrayRecordComponent")
public record Design(
    int rows,
    List<Column> targets,
    int[] termOf,
    List<TargetTerm> terms,
    boolean intercept,
    double[] offset,
    List<Column> factors,
    List<Smooth> smooths,
    List<Column> variables,
    List<Column> tests) {

  /** With other target columns in the same terms, and no test function. */
  public Design withTargets(List<Column> others, int[] termOfOthers) {
    return new Design(
        rows, others, termOfOthers, terms, intercept, offset, factors, smooths, variables, null);
  }

  public Design withOffset(double[] other) {
    return new Design(
        rows, targets, termOf, terms, intercept, other, factors, smooths, variables, tests);
  }

  /** Named values; for a factor, {@code levels} is not empty and the values are codes from 0. */
  public record Column(String name, double[] values, List<String> levels) {
    public Column(String name, double[] values) {
      this(name, values, List.of());
    }

    public boolean isFactor() {
      return !levels.isEmpty();
    }
  }

  /** A term of the formula that has coefficients, and the variables whose product it is. */
  public record TargetTerm(String label, List<String> variables) {
    private static final Pattern NAME =
        Pattern.compile("(?<![\\p{N}.])[\\p{L}_][\\p{L}\\p{N}_.]*+(?!\\s*[(=])");

    /** The names in its variables that are not those of functions: dose, in ns(dose, 4). */
    public Set<String> mentions() {
      Set<String> names = new LinkedHashSet<>(variables);
      variables.forEach(
          variable -> NAME.matcher(variable).results().forEach(found -> names.add(found.group())));
      return names;
    }

    /** Whether this is part of an interaction, as a is of a:b. */
    public boolean isWithin(TargetTerm other) {
      return other.variables.size() > variables.size() && other.variables.containsAll(variables);
    }
  }

  /** A nuisance term; {@code k} is 0 for the default, and {@code period} 0 unless it is cyclic. */
  public record Smooth(String label, List<Column> columns, int k, double period) {}
}
