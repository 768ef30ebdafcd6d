"""The kinds of covariate that only many images, or cases and controls, can have."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._bridge import explain
from ._errors import InputError
from ._message import Floats, Message
from ._saving import record
from ._values import encode


@record
@dataclass(frozen=True)
class Mark:
    """A column of the events: numbers, or a factor's codes."""

    values: NDArray[Any]
    levels: list[str] | None

    @classmethod
    def of(cls, values: Any, name: str) -> "Mark":
        numbers, levels = encode(pd.Series(values), None, name)
        return cls(np.asarray(numbers, np.float64), levels)

    def decoded(self) -> Any:
        if self.levels is None:
            return self.values
        return pd.Categorical.from_codes(
            np.nan_to_num(self.values, nan=-1).astype(int), self.levels
        )

    def message(self, name: str) -> Message:
        return {"name": name, "values": self.values, "factor": self.levels is not None}


@record
@dataclass(frozen=True)
class Constant:
    """One number, or a factor's code, for a whole image."""

    value: float
    levels: list[str] | None

    @classmethod
    def each(cls, values: Any, name: str) -> list["Constant"]:
        column = Mark.of(values, name)
        return [cls(float(value), column.levels) for value in column.values]


@record
@dataclass(frozen=True)
class ByImage:
    """A covariate for each image, read or not yet read. None is missing."""

    each: list[Any]


def joined(name: str, parts: list[tuple[Any, list[str] | None]]) -> tuple[Floats, list[str] | None]:
    """Values from one image after another. A factor gets the levels of all."""
    if len({levels is None for _, levels in parts}) > 1:
        raise InputError(explain("mixed_types", name))
    if parts[0][1] is None:
        return np.concatenate([values for values, _ in parts]), None
    every = list(dict.fromkeys(level for _, levels in parts for level in levels or []))
    position = {level: k for k, level in enumerate(every)}
    codes = [
        np.array([*(position[level] for level in levels or []), np.nan])[
            np.nan_to_num(values, nan=-1).astype(np.intp)
        ]
        for values, levels in parts
    ]
    return np.concatenate(codes), every
