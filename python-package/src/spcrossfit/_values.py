"""A covariate's values as numbers, or as a factor's codes and levels."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import InputError, listing
from ._message import Floats


def as_floats(values: Any, what: str) -> Floats:
    """A copy, so that a fit does not change with the user's table."""
    try:
        if isinstance(values, pd.Series):
            return np.array(values.to_numpy(dtype=np.float64, na_value=np.nan))
        return np.array(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan))
    except (ValueError, TypeError) as error:
        raise InputError(f"{what} must hold numbers: {error}.") from None


def encode(
    values: Any, levels: Mapping[Any, str] | None, what: str
) -> tuple[NDArray[Any], list[str] | None]:
    """Numbers as they are, or a factor's codes and levels."""
    if levels is not None:
        return _recode(values, levels, what)
    if not isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
            return values, None
        kind = pd.api.types.infer_dtype(values, skipna=True)
        if kind in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
            return as_floats(pd.Series(values), what), None
        if kind not in ("string", "boolean"):
            raise InputError(f"The values of {what} must be numbers or text, but are {kind}.")
    return as_factor(values)


def as_factor(values: Any, levels: Any = None) -> tuple[Floats, list[str]]:
    factor = pd.Categorical(values)
    if levels is not None:
        factor = factor.set_categories(levels)
    labels = [level_name(level) for level in factor.categories]
    return np.where(factor.codes < 0, np.nan, factor.codes), labels


def level_name(level: Any) -> str:
    return str(int(level)) if isinstance(level, float) and level.is_integer() else str(level)


def _recode(values: Any, levels: Mapping[Any, str], what: str) -> tuple[Floats, list[str]]:
    labels = list(dict.fromkeys(str(label) for label in levels.values()))
    position = pd.Index(list(levels)).get_indexer(values)
    unnamed = (position < 0) & ~pd.isna(values)
    if unnamed.any():
        codes = listing(level_name(code) for code in np.unique(values[unnamed]).tolist())
        raise InputError(f"The levels of {what} give no name to the values {codes}.")
    code_of = np.array([*(labels.index(str(label)) for label in levels.values()), np.nan])
    return code_of[position], labels
