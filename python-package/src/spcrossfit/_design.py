"""Answers the core's ``design`` question: the formula's columns at some sites.

Factors are coded by R's rule, so that both languages estimate the same parameters.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ._bridge import check_limit, explain
from ._errors import InputError
from ._expressions import Evaluator, Factor, Memory, Sites
from ._formula import Smooth
from ._message import Floats, Message, prefixed
from ._values import level_name


def targets(evaluator: Evaluator, memory: Memory) -> Message:
    formula = evaluator.formula
    message, term_of = model_matrix(evaluator)
    message = prefixed("target", {**message, "term": np.array(term_of, np.int32)})
    for position, term in enumerate(formula.terms):
        variables = [formula.label(expression) for expression in term]
        label = ":".join(variables)
        message |= prefixed(f"terms/{position}", {"label": label, "variables": variables})
        pairs = zip(message["target/names"], term_of, strict=True)
        memory.columns.setdefault(label, [name for name, owner in pairs if owner == position])
    message["intercept"] = formula.intercept
    alone = [(term[0], evaluator.value(term[0])) for term in formula.terms if len(term) == 1]
    factors = [(expression, value) for expression, value in alone if isinstance(value, Factor)]
    for i, (expression, factor) in enumerate(factors):
        message[f"factors/{i}/name"] = formula.label(expression)
        message[f"factors/{i}/levels"] = factor.levels
        message[f"factors/{i}/codes"] = np.nan_to_num(factor.codes, nan=-1).astype(np.int32)
    if formula.offsets:
        message["offset"] = reduce(np.add, (_one_column(evaluator, o) for o in formula.offsets))
    return message


def smooths(evaluator: Evaluator) -> Message:
    message: Message = {}
    for i, smooth in enumerate(evaluator.formula.smooths):
        message |= prefixed(f"smooths/{i}", _smooth(evaluator, smooth))
    return message


def samples(layers: list[str], sites: Sites) -> Message:
    """Enough of each numeric layer's values for the core to spot an undeclared code for no data."""
    numeric = {n: v for n in layers if not isinstance(v := sites.variable(n), Factor)}
    message: Message = {}
    for i, (name, values) in enumerate(numeric.items()):
        some = [values.min(), values.max(), *values[:: 1 + len(values) // 1024]]
        message |= prefixed(f"samples/{i}", {"name": name, "values": np.array(some)})
    return message


def variables(names: list[str], sites: Sites) -> Message:
    message: Message = {"names": names}
    for j, name in enumerate(names):
        message[str(j)] = sites.variable(name)
        if isinstance(message[str(j)], Factor):
            raise InputError(
                f"The intensity expression needs numbers, but {name} is a factor. Make it a term "
                "of the formula only, or give an indicator of one level as a covariate."
            )
    return prefixed("variables", message)


def covariates(names: list[str], sites: Sites) -> Message:
    message: Message = {"names": names}
    for j, name in enumerate(names):
        value = message[str(j)] = sites.variable(name)
        if isinstance(value, Factor):
            message[str(j)], message[f"levels/{j}"] = value.codes, value.levels
    return message


def model_matrix(evaluator: Evaluator) -> tuple[Message, list[int]]:
    """The names and columns, without the intercept, and each column's term."""
    formula = evaluator.formula
    names: list[str] = []
    columns: Message = {}
    term_of = []
    earlier: list[set[str]] = []
    constant_spanned = formula.intercept or bool(formula.smooths)
    for position, term in enumerate(formula.terms):
        values = [evaluator.value(expression) for expression in term]
        width = prod(len(v.levels) - 1 if isinstance(v, Factor) else len(v) for v in values)
        label = ":".join(map(formula.label, term))
        check_limit(columns=len(names) + width, rows=evaluator.rows, what=label)
        parts = []
        for expression in term:
            value = evaluator.value(expression)
            if isinstance(value, Factor):
                # Contrasts suffice where an earlier term spans this one without the factor.
                rest = set(term) - {expression}
                reduced = any(rest <= other for other in earlier) if rest else constant_spanned
                constant_spanned |= not rest
                value = dict(_coded(value, reduced, formula.label(expression)))
            parts.append([(formula.label(expression) + end, v) for end, v in value.items()])
        for combination in product(*reversed(parts)):
            columns[str(len(names))] = reduce(np.multiply, (column for _, column in combination))
            names.append(":".join(name for name, _ in reversed(combination)))
            term_of.append(position)
        earlier.append(set(term))
    return {"names": names, **columns}, term_of


def _coded(factor: Factor, reduced: bool, label: str) -> Iterator[tuple[str, Floats]]:
    count = len(factor.levels)
    if reduced and count < 2:
        raise InputError(explain("one_level", label))
    if reduced and factor.contrasts is not None:
        suffixes, coding = _contrast_coding(factor, label)
    else:
        suffixes = [f"[{'T.' * reduced}{level}]" for level in factor.levels[reduced:]]
        coding = np.eye(count)[:, reduced:]
    rows = np.nan_to_num(factor.codes, nan=count).astype(np.intp)
    for suffix, column in zip(suffixes, coding.T, strict=True):
        yield suffix, np.append(column, np.nan)[rows]


def _contrast_coding(factor: Factor, label: str) -> tuple[list[str], Any]:
    # A numeric reference level must match its name, which is text by now.
    base = getattr(factor.contrasts, "base", None)
    levels = [base if level_name(base) == level else level for level in factor.levels]
    try:
        coding = factor.contrasts.get_coding_matrix(levels, reduced_rank=True)
        pattern = factor.contrasts.get_factor_format(levels, reduced_rank=True)
    except (AttributeError, ValueError) as error:
        raise InputError(f"Cannot apply the contrasts of {label}: {error}") from None
    return [pattern.format(name="", field=field) for field in coding.columns], coding.to_numpy()


def _smooth(evaluator: Evaluator, smooth: Smooth) -> Message:
    names = [evaluator.formula.label(variable) for variable in smooth.variables]
    message: Message = {"label": f"s({', '.join(names)})", "names": names}
    for j, variable in enumerate(smooth.variables):
        value = evaluator.value(variable)
        if isinstance(value, Factor):
            message[str(j)], message[f"levels/{j}"] = value.codes, value.levels
        else:
            message[str(j)] = _one_column(evaluator, variable)
    return message | prefixed("settings", smooth.settings)


def _one_column(evaluator: Evaluator, expression: str) -> Floats:
    value = evaluator.value(expression)
    if isinstance(value, Factor) or len(value) != 1:
        raise InputError(f"{evaluator.formula.label(expression)} must be one column of numbers.")
    return next(iter(value.values()))
