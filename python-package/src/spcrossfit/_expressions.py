"""Evaluates a formula's expressions at some sites."""

import ast
import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ._bridge import explain
from ._errors import InputError
from ._formula import PLACEHOLDER, Formula
from ._geometries import Distance
from ._layers import Covariate, Function, Layer, apply_function
from ._message import Floats, Message
from ._saving import record
from ._study_covariates import Constant, Mark, joined
from ._values import as_factor, encode

_PLACES_CHECKED = 7


@dataclass
class Factor:
    """Codes from 0, NaN where missing. ``contrasts`` is formulaic's, or None for treatment."""

    codes: Any
    levels: list[str]
    contrasts: Any = None


# A factor, or numeric columns under the suffixes of their names.
Value = Factor | dict[str, Floats]


@record
@dataclass
class Memory:
    """What the first design of a fit fixed for all later ones, and each term's columns.

    ``frozen`` gives each expression with its summaries of the data, such as a mean, replaced by the
    names of ``constants``. ``entangled`` lists the terms whose value still depends on other places.
    """

    levels: dict[str, list[str]] = field(default_factory=dict)
    transforms: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    frozen: dict[str, str] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    entangled: list[str] = field(default_factory=list)


class Sites:
    """The variables at the sites of one ``design`` question.

    They lie in one pattern, or in one image after another. ``types`` records whether each variable
    was a factor in the fit.
    """

    def __init__(
        self,
        parts: Sequence["PatternSites | TableSites"],
        types: dict[str, str],
    ) -> None:
        self._types = types
        self.rows = sum(part.rows for part in parts)
        self._parts = parts
        self._values: dict[str, Floats | Factor] = {}

    def variable(self, name: str) -> Floats | Factor:
        if name not in self._values:
            read = [part.read(name) for part in self._parts]
            values, levels = read[0] if len(read) == 1 else joined(name, read)
            now = "numeric" if levels is None else "a factor"
            if (was := self._types.setdefault(name, now)) != now:
                raise InputError(explain("type_changed", name, was, now))
            values = np.asarray(values, dtype=np.float64)
            self._values[name] = values if levels is None else Factor(values, levels)
        return self._values[name]


class PatternSites:
    """The sites in one pattern. ``given`` has a user's own values at the places of a prediction."""

    def __init__(
        self, question: Message, covariates: Mapping[str, Covariate], given: Mapping[str, Any]
    ) -> None:
        self.rows = int(question["rows"][0])
        self.layers = [name for name, one in covariates.items() if isinstance(one, Layer)]
        self._question = question
        self._covariates = covariates
        self._given = given
        self._indices: dict[int, Any] = {}

    def read(self, name: str) -> tuple[Any, list[str] | None]:
        if name in self._given:
            return encode(self._given[name].iloc[self._question["place"]], None, name)
        covariate = self._covariates.get(name)
        if covariate is None:
            return self._question[name], None
        if isinstance(covariate, Mark):
            return covariate.values[self._question[f"mark/{name}"]], covariate.levels
        if isinstance(covariate, Constant):
            return np.full(self.rows, covariate.value), covariate.levels
        if isinstance(covariate, Distance):
            return self._question[f"distance/{name}"], None
        if isinstance(covariate, Function):
            what = f"the covariate {name}"
            arguments = [self._question[axis] for axis in covariate.axes]
            return encode(apply_function(covariate.function.get(), arguments, what), None, what)
        assert isinstance(covariate, Layer)
        if covariate.unread is not None:
            return encode(self._question[f"read/{name}"], covariate.unread.levels, name)
        shared = int(self._question["index_of"][self.layers.index(name)])
        if shared not in self._indices:  # numpy would convert it for every layer
            self._indices[shared] = self._question[f"index/{shared}"].astype(np.intp)
        return covariate.values.take(self._indices[shared]), covariate.levels


class TableSites:
    """The rows of a table of covariates, as the core sends it."""

    def __init__(self, table: Message) -> None:
        self.rows = len(table["0"])
        self._table = table

    def read(self, name: str) -> tuple[Any, list[str] | None]:
        position = list(self._table["names"]).index(name)
        return self._table[str(position)], self._table.get(f"levels/{position}")


class Evaluator:
    """The expressions of one formula at one set of sites."""

    def __init__(self, formula: Formula, sites: Sites, memory: Memory) -> None:
        self.formula = formula
        self.rows = sites.rows
        self.unseen: dict[str, list[str]] = {}
        self._sites = sites
        self._memory = memory
        self._values: dict[str, Value] = {}

    def value(self, expression: str) -> Value:
        if expression not in self._values:
            label = self.formula.label(expression)
            if PLACEHOLDER.fullmatch(expression):
                variable = self._sites.variable(label)
                value = variable if isinstance(variable, Factor) else {"": variable}
            else:
                try:
                    value = self._compute(expression, label)
                except RecursionError:
                    raise InputError(explain("formula_too_large")) from None
            if isinstance(value, Factor):
                value = self._fix_levels(value, expression, label)
            self._values[expression] = value
        return self._values[expression]

    def _compute(self, expression: str, label: str) -> Value:
        memory, rows = self._memory, self._sites.rows
        variables = {
            f"_spx{self.formula.names.index(name)}_": _as_operand(self._sites.variable(name))
            for name in self.formula.variables([expression])
        }
        first = expression not in memory.frozen
        if first:
            memory.frozen[expression] = _freeze(expression, variables, rows, memory.constants)
        frozen = memory.frozen[expression]
        try:
            result = _evaluate(frozen, variables | memory.constants, memory.transforms)
        except Exception as error:
            raise InputError(f"Cannot evaluate {label}: {self.formula.label(str(error))}") from None
        value = self._as_value(result, label, rows)
        if first and not self._is_pointwise(frozen, variables, value):
            memory.entangled.append(label)
        return value

    def _is_pointwise(self, expression: str, variables: Mapping[str, Any], value: Value) -> bool:
        """Whether a few of the sites get the same values on their own, as a rank would not."""
        few = np.unique(np.linspace(0, self._sites.rows - 1, _PLACES_CHECKED).astype(np.intp))
        scope = {name: values[few] for name, values in variables.items()} | self._memory.constants
        try:
            result = _evaluate(expression, scope, copy.deepcopy(self._memory.transforms))
            again = self._as_value(result, "", len(few))
        except Exception:
            return True
        if isinstance(value, Factor) or isinstance(again, Factor):
            return (
                pd.Index(_as_operand(value)[few], object).equals(
                    pd.Index(_as_operand(again), object)
                )
                is True
            )
        pairs = zip(value.values(), again.values(), strict=False)
        return all(np.allclose(whole[few], part, equal_nan=True) for whole, part in pairs)

    def _as_value(self, result: Any, label: str, rows: int) -> Value:
        result = getattr(result, "__wrapped__", result)
        if isinstance(result, Factor):
            return result
        if isinstance(result, dict):
            return {f"[{key}]": np.asarray(column, np.float64) for key, column in result.items()}
        if np.ndim(result) == 0:
            result = np.full(rows, result)
        if len(result) != rows:
            raise InputError(f"{label} must give one value for each place.")
        if np.ndim(result) == 2:
            return {f"[{j}]": c for j, c in enumerate(np.asarray(result, np.float64).T, 1)}
        values, levels = encode(result, None, label)
        return {"": np.asarray(values, np.float64)} if levels is None else Factor(values, levels)

    def _fix_levels(self, factor: Factor, expression: str, label: str) -> Factor:
        """Recodes to the levels that occurred in the first design. Others become missing."""
        codes = _integer_codes(factor)
        counts = np.bincount(codes + 1, minlength=len(factor.levels) + 1)[1:]
        present = [level for level, count in zip(factor.levels, counts, strict=True) if count]
        levels = self._memory.levels.setdefault(expression, present)
        code_of = {level: code for code, level in enumerate(levels)}
        if unseen := [level for level in present if level not in code_of]:
            self.unseen[label] = unseen
        recoding = np.array([*(code_of.get(level, np.nan) for level in factor.levels), np.nan])
        return Factor(recoding[codes], levels, factor.contrasts)


def _integer_codes(factor: Factor) -> Any:
    return np.where(np.isnan(factor.codes), -1, factor.codes).astype(np.intp)


def _as_operand(variable: Any) -> Any:
    if isinstance(variable, Factor):
        return pd.Categorical.from_codes(_integer_codes(variable), variable.levels)
    return variable


def _evaluate(expression: str, scope: Mapping[str, Any], transforms: dict[str, Any]) -> Any:
    from formulaic.utils.stateful_transforms import stateful_eval

    with np.errstate(all="ignore"):  # the core reports values that are not finite
        return stateful_eval(expression, {**_functions(), **scope}, None, transforms, None)


def _freeze(
    expression: str, variables: Mapping[str, Any], rows: int, constants: dict[str, Any]
) -> str:
    """The expression with a new constant for each part that sums the data up, such as z.mean()."""

    def summary(node: ast.expr) -> ast.expr:
        try:
            value = _evaluate(ast.unparse(node), {**variables, **constants}, {})
        except Exception:  # it may need the rest of the expression, which reports any real fault
            return node
        is_plain = isinstance(value, int | float | np.number | np.ndarray)
        if not is_plain or np.shape(value)[:1] == (rows,):
            return node
        name = f"_constant{len(constants)}_"
        constants[name] = value
        return ast.Name(name)

    tree = ast.parse(expression, mode="eval")
    return ast.unparse(_Summaries(summary).generic_visit(tree.body))


class _Summaries(ast.NodeTransformer):
    """Offers each call, attribute and subscript that reads a variable, innermost first."""

    def __init__(self, replace: Callable[[ast.expr], ast.expr]) -> None:
        self._replace = replace

    def visit(self, node: ast.AST) -> Any:
        node = self.generic_visit(node)
        if isinstance(node, ast.Call | ast.Attribute | ast.Subscript) and PLACEHOLDER.search(
            ast.unparse(node)
        ):
            return self._replace(node)
        return node


def _make_factor(values: Any, contrasts: Any = None, *, levels: Any = None) -> Factor:
    return Factor(
        *as_factor(values, levels), contrasts() if isinstance(contrasts, type) else contrasts
    )


@cache
def _functions() -> dict[str, Any]:
    from formulaic.transforms import TRANSFORMS

    # The order of the sites means nothing, and names are quoted with backticks.
    functions = {k: v for k, v in TRANSFORMS.items() if k not in ("lag", "hashed", "Q", "exp10")}
    for name in ("sqrt", "abs", "sin", "cos", "tan", "tanh", "log1p", "floor", "pi"):
        functions[name] = getattr(np, name)
    return {**functions, "C": _make_factor, "factor": _make_factor}
