"""Evaluates a formula's expressions at some sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError
from ._formula import PLACEHOLDER, Formula
from ._layers import Covariate, Function, apply_function, as_factor, encode
from ._message import Floats, Message
from ._saving import record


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
    """What the first design of a fit fixed for all later ones, and each term's columns."""

    levels: dict[str, list[str]] = field(default_factory=dict)
    transforms: dict[str, Any] = field(default_factory=dict)
    ranges: dict[str, float] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)


class Sites:
    """The variables at the sites of one ``design`` question."""

    def __init__(
        self, question: Message, layers: list[str], covariates: Mapping[str, Covariate]
    ) -> None:
        self.rows = int(question["rows"][0])
        self._question = question
        self._layers = layers
        self._covariates = covariates
        self._indices: dict[int, Any] = {}
        self._values: dict[str, Floats | Factor] = {}

    def variable(self, name: str) -> Floats | Factor:
        if name not in self._values:
            values, levels = self._read(name)
            values = np.asarray(values, dtype=np.float64)
            self._values[name] = values if levels is None else Factor(values, levels)
        return self._values[name]

    def _read(self, name: str) -> tuple[Any, list[str] | None]:
        covariate = self._covariates.get(name)
        if covariate is None:
            return self._question[name], None
        if isinstance(covariate, Function):
            what = f"the covariate {name}"
            arguments = [self._question[axis] for axis in covariate.axes]
            return encode(apply_function(covariate.function.get(), arguments, what), None, what)
        shared = int(self._question["index_of"][self._layers.index(name)])
        if shared not in self._indices:  # numpy would convert it for every layer
            self._indices[shared] = self._question[f"index/{shared}"].astype(np.intp)
        return covariate.values.take(self._indices[shared]), covariate.levels


class Evaluator:
    """The expressions of one formula at one set of sites."""

    def __init__(self, formula: Formula, sites: Sites, memory: Memory) -> None:
        self.formula = formula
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
                value = self._compute(expression, label)
            if isinstance(value, Factor):
                value = self._fix_levels(value, expression, label)
            elif expression in self._memory.levels:
                raise InputError(f"{label} was a factor in the fit, but is now numeric.")
            self._values[expression] = value
        return self._values[expression]

    def _compute(self, expression: str, label: str) -> Value:
        from formulaic.utils.stateful_transforms import stateful_eval

        scope = dict(_functions())
        for name in self.formula.variables([expression]):
            variable = self._sites.variable(name)
            scope[f"_spx{self.formula.names.index(name)}_"] = (
                _as_categorical(variable) if isinstance(variable, Factor) else variable
            )
        try:
            with np.errstate(all="ignore"):  # the core reports values that are not finite
                result = stateful_eval(expression, scope, None, self._memory.transforms, None)
        except Exception as error:
            raise InputError(f"Cannot evaluate {label}: {self.formula.label(str(error))}") from None
        return self._as_value(result, label)

    def _as_value(self, result: Any, label: str) -> Value:
        result = getattr(result, "__wrapped__", result)
        if isinstance(result, Factor):
            return result
        if isinstance(result, dict):
            return {f"[{key}]": np.asarray(column, np.float64) for key, column in result.items()}
        if np.ndim(result) == 0:
            result = np.full(self._sites.rows, result)
        if len(result) != self._sites.rows:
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


def _as_categorical(factor: Factor) -> pd.Categorical:
    return pd.Categorical.from_codes(_integer_codes(factor), factor.levels)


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
